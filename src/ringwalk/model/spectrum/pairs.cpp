#include "ringwalk/model/spectrum/pairs.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "ringwalk/limits.hpp"
#include "ringwalk/model/spectrum/checks.hpp"
#include "ringwalk/model/spectrum/factor.hpp"
#include "ringwalk/model/spectrum/nearest_matrix.hpp"

namespace ringwalk {
namespace {

// The degrees at which something is wrong, in rising order.
struct FaultyDegrees {
  std::int64_t count = 0, first = 0, last = 0;

  void add(std::int64_t l) {
    if (count++ == 0) first = l;
    last = l;
  }
  [[nodiscard]] std::string text() const {
    if (count == 1) return fmt::format("l = {}", first);
    if (count == last + 1 - first) return fmt::format("l = {} to {}", first, last);
    return fmt::format("{} degrees from l = {} to {}", count, first, last);
  }
};

// The extremes of (l + ½)² C_l, in which the acoustic peaks count as much as the lowest degrees.
std::pair<double, double> weighted_extremes(const std::vector<double>& spectrum) {
  double lowest = 0;
  double highest = 0;
  for (double l = 0.5; const double power : spectrum) {
    lowest = std::min(lowest, l * l * power);
    highest = std::max(highest, l * l * power);
    ++l;
  }
  return {lowest, highest};
}

// Whether rounding or noise can explain a field's negative power. BB may be nothing but the
// rounding of a code that computes it beside EE.
bool is_slightly_negative(const PairSpectra& pairs, std::int64_t field) {
  auto [lowest, highest] = weighted_extremes(pairs.of(field, field));
  if (field % pairs.fields_per_layer == 2)
    highest = std::max(highest, weighted_extremes(pairs.of(field - 1, field - 1)).second);
  return -lowest <= 0.01 * highest;
}

// Returns a line on each of the first few fields that had any.
std::vector<std::string> clear_negative_power(const std::string& key, PairSpectra& pairs,
                                              bool repair) {
  constexpr std::size_t most_lines = 3;
  std::vector<std::string> lines;
  std::string mendable;
  for (std::int64_t i = 0; i < pairs.fields; ++i) {
    std::vector<double>& own = pairs.of(i, i);
    FaultyDegrees negative;
    for (std::int64_t l = 0; l < std::ssize(own); ++l) {
      if (own[l] < 0) negative.add(l);
    }
    if (negative.count == 0) continue;
    const std::string finding =
        fmt::format("negative power for {} at {}, down to {:g}", pairs.name_of(i, i),
                    negative.text(), std::ranges::min(own));
    if (!is_slightly_negative(pairs, i)) {
      refuse_setting(
          key,
          fmt::format("has {}, but all except cross spectra must be at least 0; check the order of "
                      "the columns or spectra, in which programs differ, or smooth "
                      "a measured spectrum first",
                      finding));
    }
    if (mendable.empty()) mendable = finding;
    for (double& power : own) power = std::max(power, 0.0);
    if (lines.size() < most_lines)
      lines.push_back(finding + ", became 0");
    else if (lines.size() == most_lines)
      lines.emplace_back("so did that of further layers");
  }
  if (!repair && !mendable.empty())
    refuse_setting(key, fmt::format("has {}; set repair: true to make it 0", mendable));
  return lines;
}

// Why a single pair cannot be, or nothing.
std::string impossible_pair(const PairSpectra& pairs, std::int64_t l) {
  for (std::int64_t i = 0; i < pairs.fields; ++i) {
    for (std::int64_t j = i + 1; j < pairs.fields; ++j) {
      const double power = pairs.power(i, j, l);
      if (power == 0) continue;
      const double most = std::sqrt(pairs.power(i, i, l)) * std::sqrt(pairs.power(j, j, l));
      if (std::abs(power) <= (1 + 1e-6) * most) continue;
      return fmt::format("C_l of {} is {:g}, where their own spectra allow at most {:g}",
                         pairs.name_of(i, j), power, most);
    }
  }
  return "";
}

void scale_correlations(PairSpectra& pairs, std::int64_t l, double scale) {
  for (std::int64_t i = 0; i < pairs.fields; ++i) {
    for (std::int64_t j = 0; j < i; ++j) {
      if (l < std::ssize(pairs.of(i, j))) pairs.of(i, j)[l] *= scale;
    }
  }
}

// Returns the largest change in a correlation.
double repair_degree(PairSpectra& pairs, std::int64_t l) {
  const std::int64_t n = pairs.fields;
  std::vector<double> matrix = pairs.correlations(l);
  double change = make_semidefinite(matrix, static_cast<int>(n));
  for (std::int64_t i = 0; i < n; ++i) {
    for (std::int64_t j = i + 1; j < n; ++j) {
      const double scale = std::sqrt(pairs.power(i, i, l)) * std::sqrt(pairs.power(j, j, l));
      if (scale == 0 && pairs.power(i, j, l) != 0) change = std::max(change, 1.0);
      std::vector<double>& spectrum = pairs.of(i, j);
      if (std::ssize(spectrum) <= l) spectrum.resize(l + 1);
      spectrum[l] = scale * matrix[i * n + j];
    }
  }
  return change;
}

}  // namespace

std::int64_t pair_place(std::int64_t i, std::int64_t j, std::int64_t n, PairOrder order) {
  if (i > j) std::swap(i, j);
  const auto before = [n](std::int64_t line) { return line * n - line * (line - 1) / 2; };
  if (order == PairOrder::rows) return before(i) + j - i;
  if (order == PairOrder::diagonals) return before(j - i) + i;
  return j * (j + 1) / 2 + j - i;
}

std::span<const double> without_final_zeros(std::span<const double> spectrum) {
  while (!spectrum.empty() && spectrum.back() == 0) spectrum = spectrum.first(spectrum.size() - 1);
  return spectrum;
}

std::int64_t fields_of_pairs(const std::string& key, std::int64_t pairs) {
  std::int64_t fields = 1;
  while (fields * (fields + 1) / 2 < pairs) ++fields;
  if (fields * (fields + 1) / 2 == pairs) return fields;
  refuse_setting(key, fmt::format("has {} spectra, but n layers have n(n+1)/2 pairs: 1, 3, 6, 10 "
                                  "and so on; list them all, with [] for one that is 0",
                                  pairs));
}

void check_field_count(const std::string& key, std::int64_t fields) {
  if (fields > limits::cross_layers) {
    refuse_setting(key, fmt::format("has {} layers; the limit for a matrix at each l is {}", fields,
                                    limits::cross_layers));
  }
}

void check_matrix_size(const std::string& key, std::int64_t fields, std::int64_t lmax,
                       std::int64_t filled_pairs) {
  check_field_count(key, fields);
  const std::int64_t pairs = std::max<std::int64_t>(filled_pairs, 1);
  const std::int64_t most = std::min(limits::cross_values / pairs - 1, std::int64_t{limits::lmax});
  if (lmax > most) {
    refuse_setting(key, fmt::format("runs to l = {}; set lmax to {}, the limit for {} spectra that "
                                    "are not 0, or less",
                                    lmax, most, pairs));
  }
}

PairSpectra::PairSpectra(const std::string& key, std::vector<std::vector<double>> list,
                         PairOrder order, std::int64_t per_layer)
    : fields(fields_of_pairs(key, std::ssize(list))),
      fields_per_layer(per_layer),
      spectra(list.size()) {
  for (std::int64_t i = 0; i < fields; ++i) {
    for (std::int64_t j = i; j < fields; ++j) {
      std::vector<double>& spectrum = of(i, j) = std::move(list[pair_place(i, j, fields, order)]);
      for (std::size_t l = 0; l < spectrum.size(); ++l) {
        if (std::isfinite(spectrum[l])) continue;
        refuse_setting(key, fmt::format("has C_l = {} for {} at l = {}; it must be finite, so mend "
                                        "it or leave it out with lmin or lmax",
                                        spectrum[l], name_of(i, j), l));
      }
      if (i == j) continue;
      spectrum.resize(without_final_zeros(spectrum).size());
      spectrum.shrink_to_fit();
    }
  }
  const auto empty = std::ranges::count(spectra, std::vector<double>());
  check_matrix_size(key, fields, lmax(), std::ssize(spectra) - empty);
}

std::string PairSpectra::name_of(std::int64_t i, std::int64_t j) const {
  const std::int64_t a = i / fields_per_layer;
  const std::int64_t b = j / fields_per_layer;
  std::string layers = a == b ? fmt::format("layer {}", a) : fmt::format("layers {} and {}", a, b);
  if (fields_per_layer == 1) return layers;
  return fmt::format("{}{}{}", "TEB"[i % 3], "TEB"[j % 3], fields > 3 ? " of " + layers : "");
}

double PairSpectra::correlation(std::int64_t i, std::int64_t j, std::int64_t l) const {
  if (i == j) return 1;
  const double shared = power(i, j, l);
  if (shared == 0) return 0;
  const double scale = std::sqrt(power(i, i, l)) * std::sqrt(power(j, j, l));
  return scale > 0 ? shared / scale : 0;
}

std::vector<double> PairSpectra::correlations(std::int64_t l) const {
  std::vector<double> matrix(fields * fields);
  for (std::int64_t i = 0; i < fields; ++i) {
    for (std::int64_t j = i; j < fields; ++j)
      matrix[i * fields + j] = matrix[j * fields + i] = correlation(i, j, l);
  }
  return matrix;
}

std::int64_t PairSpectra::lmax() const {
  std::int64_t longest = 1;
  for (const std::vector<double>& spectrum : spectra)
    longest = std::max(longest, std::ssize(spectrum));
  return longest - 1;
}

void PairSpectra::make_valid(const std::string& key, bool repair) {
  std::vector<std::string> repairs = clear_negative_power(key, *this, repair);
  FaultyDegrees impossible;
  std::string first_reason;
  std::pair<double, std::int64_t> largest{0, 0};
  for (std::int64_t l = 0, last = lmax(); l <= last; ++l) {
    const std::string reason = impossible_pair(*this, l);
    if (const auto scale =
            reason.empty() ? validating_scale(correlations(l), fields) : std::nullopt) {
      if (*scale < 1) scale_correlations(*this, l, *scale);
      continue;
    }
    if (impossible.count == 0)
      first_reason = reason.empty() ? "its matrix has a negative eigenvalue" : reason;
    impossible.add(l);
    if (repair) largest = std::max(largest, {repair_degree(*this, l), l});
  }
  if (impossible.count > 0 && !repair) {
    if (impossible.count > 1) first_reason += ", and in all it fails at " + impossible.text();
    refuse_setting(key, fmt::format("is impossible at l = {}: {}; check the order of the spectra, "
                                    "and only if that is right, set repair: true for the nearest "
                                    "valid matrix",
                                    impossible.first, first_reason));
  }
  if (impossible.count > 0) {
    repairs.push_back(fmt::format("the largest change in a correlation is {:.3g}, at l = {}",
                                  largest.first, largest.second));
  }
  if (repairs.empty()) return;
  const std::string degrees =
      fmt::format(" at {} degree{}", impossible.count, impossible.count > 1 ? "s" : "");
  notice = fmt::format("{} was repaired{}; {}", key, impossible.count > 0 ? degrees : "",
                       fmt::join(repairs, "; "));
}

}  // namespace ringwalk
