#include "ringwalk/plan/parts.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>

#include "ringwalk/error.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/model/spectrum/factor.hpp"
#include "ringwalk/model/spectrum/term.hpp"

namespace ringwalk {
namespace {

std::optional<double> decay_of(const SpectrumTerm& term, std::optional<double> step_hours) {
  if (!step_hours) return std::nullopt;
  if (!term.timescale_hours) {
    throw InputError("spectrum",
                     "with a time section, every part of the spectrum needs a timescale; give "
                     "timescale_hours to each part or to the whole, with 0 for independent steps");
  }
  if (*term.timescale_hours > limits::timescale_steps * *step_hours) {
    throw InputError("spectrum.timescale_hours",
                     fmt::format("timescale_hours is {:g}, more than the limit of {:g} steps; "
                                 "shorten it, or lengthen time.step_hours",
                                 *term.timescale_hours, limits::timescale_steps));
  }
  return *term.timescale_hours > 0 ? *step_hours / *term.timescale_hours
                                   : std::numeric_limits<double>::infinity();
}

struct TermGroup {
  NoiseName noise;
  const SpectrumTerm* first;  // which may be switched off
  std::vector<SpectrumTerm> terms{};
  std::vector<int> places{};
};

bool share_noise(const SpectrumTerm& a, const SpectrumTerm& b) {
  return a.lmin == b.lmin && a.layer_factor == b.layer_factor && a.field == b.field &&
         a.across_layers() == b.across_layers();
}

// The terms of one kind that can share their noise, in the order of their first appearance. A
// wind's ψ and χ are numbered apart, as their keys differ anyway.
std::vector<TermGroup> group_terms(const Field& field, NoiseName::Kind kind) {
  std::vector<TermGroup> groups;
  for (int place = 0; const SpectrumTerm& term : field.spectrum.all_terms()) {
    if (!term.off) ++place;
    if (term.is_band() != (kind == NoiseName::Kind::band)) continue;
    const std::optional<double> decay =
        term.off && !term.timescale_hours ? std::nullopt : decay_of(term, field.step_hours);
    auto group = std::ranges::find_if(groups, [&](const TermGroup& other) {
      return other.noise.decay == decay && share_noise(*other.first, term);
    });
    if (group == groups.end()) {
      const auto number = std::ranges::count_if(
          groups, [&](const TermGroup& other) { return other.first->field == term.field; });
      group = groups.insert(group, {{kind, static_cast<std::uint32_t>(number), decay,
                                     term.layer_factor, field.antithetic},
                                    &term});
    }
    if (term.off) continue;
    group->terms.push_back(term);
    group->places.push_back(place);
  }
  std::erase_if(groups, [](const TermGroup& group) { return group.terms.empty(); });
  return groups;
}

void check_walkable(const SpectrumTerm& term) {
  const auto* matern = std::get_if<Matern>(&term.shape);
  if (matern == nullptr) return;
  if (const double nu = matern->alpha - 1; nu < limits::smallest_nu || nu > limits::largest_nu) {
    throw InputError(
        "spectrum.matern.nu",
        fmt::format("spectrum.matern.nu is {:g}; choose a smoothness from {} to {}, or "
                    "give the spectrum a band limit with lmax",
                    nu, limits::smallest_nu, limits::largest_nu));
  }
}

// It factors the correlations, so that a faint field keeps its digits beside a bright one.
BandFactor factor_of(std::span<const SpectrumTerm> terms, std::int64_t lmax) {
  const SpectrumTerm& first = terms.front();
  const std::int64_t n = first.pairs->fields;
  std::vector<std::vector<double>> entries(n * n);
  std::vector<double> matrix(n * n);
  std::vector<double> own(n);
  for (std::int64_t l = 0; l <= lmax; ++l) {
    const auto power = [&](std::int64_t i, std::int64_t j) {
      double sum = 0;
      for (const SpectrumTerm& term : terms) sum += term.field_power(i, j, static_cast<double>(l));
      return sum;
    };
    for (std::int64_t i = 0; i < n; ++i) {
      own[i] = power(i, i);
      matrix[i * n + i] = 1;
      for (std::int64_t j = 0; j < i; ++j) {
        const double shared = own[i] > 0 && own[j] > 0 ? power(i, j) : 0;
        matrix[i * n + j] = matrix[j * n + i] =
            shared == 0 ? 0 : shared / std::sqrt(own[i]) / std::sqrt(own[j]);
      }
    }
    const CorrelationFactor root(matrix, n);
    for (std::int64_t i = 0; i < n; ++i) {
      const double deviation =
          std::sqrt(own[i] / 2) *
          (first.across_layers() ? first.layering.amplitude(i / first.layer_stride()) : 1);
      for (std::int64_t k = 0; k < std::ssize(root.pivots); ++k) {
        const double value = deviation * root.columns[k * n + i];
        if (value == 0) continue;
        std::vector<double>& entry = entries[i * n + root.pivots[k]];
        entry.resize(lmax + 1);
        entry[l] = value;
      }
    }
  }
  BandFactor factor{first.layer_stride(), decltype(factor.rows)(n)};
  for (std::int64_t i = 0; i < n * n; ++i) {
    if (!entries[i].empty()) factor.rows[i / n].push_back({i % n, std::move(entries[i])});
  }
  return factor;
}

}  // namespace

std::vector<WalkedPart> walked_parts(const Field& field, int noise_version, double fitted_degree,
                                     double fine_degree) {
  std::vector<WalkedPart> parts;
  for (const auto& [noise, first, terms, places] : group_terms(field, NoiseName::Kind::walk)) {
    std::ranges::for_each(terms, check_walkable);
    double variance = 0;
    for (const SpectrumTerm& term : terms) variance += term.variance;
    parts.push_back({noise_version == 1 ? markov_mixture(terms, fitted_degree, fine_degree)
                                        : graded_mixture(terms, 0, fine_degree),
                     variance, terms[0].lmin, noise, places, fine_degree});
  }
  return parts;
}

std::vector<BandPart> band_parts(const Field& field) {
  std::vector<BandPart> parts;
  for (const auto& [noise, first, terms, places] : group_terms(field, NoiseName::Kind::band)) {
    BandPart& part = parts.emplace_back(BandPart{{}, noise, places, first->field});
    for (const SpectrumTerm& term : terms) {
      const std::vector<double>& power = *std::get<Band>(term.shape).power;
      part.power.resize(std::max(part.lmax(), *term.lmax()) + 1);
      for (std::size_t l = 0; l < power.size(); ++l) part.power[l] += term.weight * power[l];
    }
    if (first->pairs) part.factor = std::make_shared<BandFactor>(factor_of(terms, part.lmax()));
    if (first->across_layers()) part.noise.layers.reset();  // the factor holds the amplitudes
  }
  return parts;
}

}  // namespace ringwalk
