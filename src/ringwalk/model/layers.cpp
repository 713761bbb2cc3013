#include "ringwalk/model/layers.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>
#include <utility>

#include "ringwalk/limits.hpp"
#include "ringwalk/model/covariance.hpp"
#include "ringwalk/model/spectrum/band.hpp"
#include "ringwalk/model/spectrum/checks.hpp"
#include "ringwalk/model/spectrum/lognormal.hpp"

namespace ringwalk {
namespace {

void complete(Layers& layers) {
  if (layers.count == 0) layers.count = std::max(std::ssize(layers.at), std::ssize(layers.names));
  if (layers.count < 1 || layers.count > limits::layers) {
    refuse_setting("layers", fmt::format("has {} layers; give it 1 to {}, by count, at or names",
                                         layers.count, limits::layers));
  }
  for (const std::int64_t size : {std::ssize(layers.at), std::ssize(layers.names)}) {
    if (size == 0 || size == layers.count) continue;
    refuse_setting("layers", fmt::format("has {} layers by one of its keys and {} by another; make "
                                         "them agree",
                                         layers.count, size));
  }
  if (!std::ranges::all_of(layers.at, [](double x) { return std::isfinite(x); }))
    refuse_setting("layers.at", "needs finite positions");
  for (const std::string& name : layers.names) {
    if (name.empty() || name.size() > limits::layer_name ||
        std::ranges::count(layers.names, name) > 1) {
      refuse_setting(
          "layers.names",
          fmt::format("has '{:.40}'; give each layer a name of its own, of 1 to {} bytes", name,
                      limits::layer_name));
    }
  }
  if (!layers.at.empty()) return;
  layers.at.resize(layers.count);
  std::iota(layers.at.begin(), layers.at.end(), 0);
}

// Terms with equal layerings get the very same factor, by which they are known to share noise.
void give_factors(std::vector<SpectrumTerm>& terms, const Layers& layers) {
  for (auto term = terms.begin(); term != terms.end(); ++term) {
    if (term->across_layers() && term->pairs->layers() != layers.count) {
      refuse_setting("spectrum.cross", fmt::format("has {} layers, and the field has {}; make them "
                                                   "agree",
                                                   term->pairs->layers(), layers.count));
    }
    std::vector<double>& amplitudes = term->layering.amplitudes;
    if (std::ssize(amplitudes) == layers.count && std::ranges::count(amplitudes, 1) == layers.count)
      amplitudes.clear();
    const auto same =
        std::ranges::find(terms.begin(), term, term->layering, &SpectrumTerm::layering);
    if (same != term) {
      term->layer_factor = same->layer_factor;
    } else if (term->layering != Layering{}) {
      term->layer_factor = std::make_shared<LayerFactor>(term->layering, layers.at);
    }
  }
}

std::string whose_spectrum(const Field& field, std::int64_t i, std::int64_t j) {
  if (!field.layers) return "the field";
  return i == j ? fmt::format("layer {}", i) : fmt::format("layers {} and {}", i, j);
}

bool are_tied(const Field& field, std::int64_t i, std::int64_t j) {
  return i == j || std::ranges::any_of(field.spectrum.terms(), [&](const SpectrumTerm& term) {
           return layer_covariance(field, term, i, j) != 0 &&
                  !(term.across_layers() && term.pairs->of(i, j).empty());
         });
}

std::int64_t tied_pairs(const Field& field) {
  std::int64_t count = 0;
  for (std::int64_t i = 0; i < field.layer_count(); ++i) {
    for (std::int64_t j = i; j < field.layer_count(); ++j) count += are_tied(field, i, j) ? 1 : 0;
  }
  return count;
}

// In the order `rows`.
std::vector<std::vector<double>> gaussian_pairs(const Field& field, std::int64_t lmax) {
  const auto is_lognormal = [&](std::int64_t layer) {
    return field.marginals[layer].distribution == Distribution::lognormal;
  };
  const auto slope = [&](std::int64_t layer) {
    return is_lognormal(layer) ? field.marginals[layer].mean : 1;
  };
  const LognormalSolver solver(lmax);
  std::map<std::pair<double, std::vector<double>>, std::size_t> solved;  // layers are often alike
  std::vector<std::vector<double>> pairs;
  for (std::int64_t i = 0; i < field.layer_count(); ++i) {
    for (std::int64_t j = i; j < field.layer_count(); ++j) {
      if (!are_tied(field, i, j)) {
        pairs.emplace_back();
        continue;
      }
      std::vector<double> wanted(lmax + 1);
      for (std::int64_t l = 0; l <= lmax; ++l)
        wanted[l] = model_power(field, {i, 0}, {j, 0}, static_cast<double>(l));
      const double means = slope(i) * slope(j);
      if (!is_lognormal(i) || !is_lognormal(j)) {
        // The covariance of a Gaussian field with μ exp(T − σ²/2) is μ times that with T.
        for (double& power : wanted) power /= means;
        pairs.push_back(std::move(wanted));
        continue;
      }
      const auto [entry, is_new] = solved.try_emplace({means, wanted}, pairs.size());
      pairs.push_back(is_new ? solver.gaussian_spectrum(wanted, means, whose_spectrum(field, i, j))
                             : pairs[entry->second]);
    }
  }
  return pairs;
}

}  // namespace

void settle_layers(Field& field) {
  std::vector<SpectrumTerm> terms = field.spectrum.all_terms();
  for (const SpectrumTerm& term : terms) {
    if (term.pairs && !term.pairs->notice.empty()) field.notices.push_back(term.pairs->notice);
    if (term.across_layers() && !field.layers) field.layers = {term.pairs->layers()};
  }
  if (field.layers) {
    complete(*field.layers);
    give_factors(terms, *field.layers);
    field.spectrum = Spectrum(std::move(terms));
    if (map_variance(field, loudest_map(field)) == 0)
      refuse_setting("spectrum.layer_amplitudes",
                     "is 0 for every layer; some layer must have power");
  } else if (std::ranges::count(terms, Layering{}, &SpectrumTerm::layering) < std::ssize(terms)) {
    field.notices.emplace_back(
        "layer_correlation and layer_amplitudes are ignored, as there is no layers section");
  }
}

void solve_for_logarithms(Field& field) {
  const std::string key = "field.spectrum_of";
  if (std::ranges::count(field.marginals, Distribution::logistic, &Marginal::distribution) > 0)
    refuse_setting(key, "is field, which goes with the distribution lognormal; remove it");
  const std::optional<std::int64_t> lmax = field.spectrum.lmax();
  if (!lmax) refuse_setting(key, "is field, which needs a band limit; set spectrum.lmax");
  check_matrix_size(key, field.layer_count(), *lmax, tied_pairs(field));
  const std::vector<SpectrumTerm>& terms = field.spectrum.terms();
  const std::optional<double> hours = terms[0].timescale_hours;
  if (field.step_hours &&
      std::ranges::count(terms, hours, &SpectrumTerm::timescale_hours) < std::ssize(terms))
    refuse_setting(key, "is field, which needs the same timescale_hours for every part");

  const bool repair = std::ranges::any_of(terms, &SpectrumTerm::repair);
  const std::int64_t n = field.layer_count();
  std::vector<std::vector<double>> list = gaussian_pairs(field, *lmax);
  std::int64_t cleared = 0;
  for (std::int64_t i = 0; i < n; ++i) {
    std::vector<double>& own = list[pair_place(i, i, n, PairOrder::rows)];
    if (!repair) check_gaussian_power(own, whose_spectrum(field, i, i));
    for (double& power : own) cleared += std::exchange(power, std::max(power, 0.0)) < 0 ? 1 : 0;
  }
  if (cleared > 0) {
    field.notices.push_back(
        fmt::format("{} was repaired: {} negative Gaussian C_l became 0", key, cleared));
  }

  // Only a cross spectrum has a key that asks for the repair, so no other is refused for want of
  // it.
  PairSpectra pairs(key, std::move(list), PairOrder::rows);
  pairs.make_valid(key, repair || std::ranges::none_of(terms, &SpectrumTerm::across_layers));
  if (!pairs.notice.empty()) field.notices.push_back(pairs.notice);
  SpectrumTerm term = band_term(std::move(pairs));
  term.timescale_hours = hours;
  field.spectrum = Spectrum(within_limits(key, {term}));
}

}  // namespace ringwalk
