#include "ringwalk/model/spectrum/pairs.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "ringwalk/limits.hpp"
#include "ringwalk/model/spectrum/checks.hpp"
#include "ringwalk/model/spectrum/factor.hpp"
#include "ringwalk/model/spectrum/nearest_matrix.hpp"

namespace ringwalk {
namespace {

std::string pair_name(const std::string& key, std::int64_t i, std::int64_t j) {
  if (key == "spectrum.polarised") return {"TEB"[i], "TEB"[j]};
  return i == j ? fmt::format("layer {}", i) : fmt::format("layers {} and {}", i, j);
}

// Why a single pair cannot be, or nothing.
std::string impossible_pair(const std::string& key, const PairSpectra& pairs, std::int64_t l) {
  for (std::int64_t i = 0; i < pairs.fields; ++i) {
    for (std::int64_t j = i + 1; j < pairs.fields; ++j) {
      const double power = pairs.power(i, j, l);
      if (power == 0) continue;
      const double most = std::sqrt(pairs.power(i, i, l)) * std::sqrt(pairs.power(j, j, l));
      if (std::abs(power) <= (1 + 1e-6) * most) continue;
      return fmt::format("C_l of {} is {:g}, where their own spectra allow at most {:g}",
                         pair_name(key, i, j), power, most);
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

void check_matrix_size(const std::string& key, std::int64_t fields, std::int64_t lmax) {
  if (fields > limits::cross_layers) {
    refuse_setting(key, fmt::format("has {} layers; the limit for a matrix at each l is {}", fields,
                                    limits::cross_layers));
  }
  const std::int64_t most =
      std::min(limits::cross_values / (fields * (fields + 1) / 2) - 1, std::int64_t{limits::lmax});
  if (lmax > most) {
    refuse_setting(key, fmt::format("runs to l = {}; set lmax to {}, the limit for {} fields, or "
                                    "less",
                                    lmax, most, fields));
  }
}

PairSpectra::PairSpectra(const std::string& key, std::vector<std::vector<double>> list,
                         PairOrder order)
    : spectra(list.size()) {
  while (fields * (fields + 1) / 2 < std::ssize(list)) ++fields;
  if (fields == 0 || fields * (fields + 1) / 2 != std::ssize(list)) {
    refuse_setting(key, fmt::format("has {} spectra, but n layers have n(n+1)/2 pairs: 1, 3, 6, 10 "
                                    "and so on; list them all, with [] for one that is 0",
                                    list.size()));
  }
  for (std::int64_t i = 0; i < fields; ++i) {
    for (std::int64_t j = i; j < fields; ++j) {
      std::vector<double>& spectrum = of(i, j) = std::move(list[pair_place(i, j, fields, order)]);
      for (std::size_t l = 0; l < spectrum.size(); ++l) {
        if (std::isfinite(spectrum[l]) && (i != j || spectrum[l] >= 0)) continue;
        refuse_setting(key, fmt::format("has C_l = {} for {} at l = {}; it must be finite{}, so "
                                        "mend it or leave it out with lmin or lmax",
                                        spectrum[l], pair_name(key, i, j), l,
                                        i == j ? " and at least 0" : ""));
      }
      while (i != j && !spectrum.empty() && spectrum.back() == 0) spectrum.pop_back();
    }
  }
  check_matrix_size(key, fields, lmax());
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
  std::int64_t repaired = 0;
  std::pair<double, std::int64_t> largest{0, 0};
  for (std::int64_t l = 0, last = lmax(); l <= last; ++l) {
    const std::string reason = impossible_pair(key, *this, l);
    if (const auto scale = validating_scale(correlations(l), fields); scale && reason.empty()) {
      if (*scale < 1) scale_correlations(*this, l, *scale);
      continue;
    }
    if (!repair) {
      refuse_setting(
          key,
          fmt::format("is impossible at l = {}: {}; check the order of the spectra, "
                      "or set repair: true for the nearest valid matrix",
                      l, reason.empty() ? "its matrix has a negative eigenvalue" : reason.c_str()));
    }
    ++repaired;
    largest = std::max(largest, {repair_degree(*this, l), l});
  }
  if (repaired == 0) return;
  notice = fmt::format(
      "{} was repaired at {} degree{}; the largest change in a correlation is {:.3g}, at l = {}",
      key, repaired, repaired > 1 ? "s" : "", largest.first, largest.second);
}

}  // namespace ringwalk
