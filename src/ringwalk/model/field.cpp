#include "ringwalk/model/field.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ringwalk/error.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/model/covariance.hpp"
#include "ringwalk/model/layers.hpp"
#include "ringwalk/model/spectrum/checks.hpp"

namespace ringwalk {
namespace {

// A layer's value of a key that takes one value for all layers, or a list with one for each.
template <class Value>
Value value_for(const Field& field, std::int64_t layer, const std::string& key, const auto& list,
                const Value& for_all) {
  if (list.empty()) return for_all;
  if (field.layers && std::ssize(list) == field.layers->count) return list[layer];
  refuse_setting(key, fmt::format("has {} values for {} layers; give one for all, or one for each "
                                  "layer",
                                  list.size(), field.layers ? field.layers->count : 0));
}

Marginal marginal_of(const Field& field, const Options& options, std::int64_t layer) {
  const Distribution distribution = value_for(field, layer, "field.distribution",
                                              options.layer_distributions, options.distribution);
  const double mean = options.mean.value_or(distribution == Distribution::gaussian ? 0 : 1);
  return {distribution, value_for(field, layer, "field.mean", options.layer_means, mean),
          value_for(field, layer, "field.clip", options.layer_clips, options.clip)};
}

void check_marginal(const Field& field, const Marginal& marginal) {
  const auto& [distribution, mean, clip] = marginal;
  if (!field.components.empty() && distribution != Distribution::gaussian) {
    refuse_setting("field.distribution",
                   "must be gaussian for polarised and winds, and with cross.components; "
                   "components would not turn with their axes otherwise");
  }
  if (!(std::abs(mean) <= limits::largest_mean)) {
    refuse_setting("field.mean",
                   fmt::format("is {}; keep it within +-{:g}", mean, limits::largest_mean));
  }
  if (distribution == Distribution::lognormal && mean <= 0)
    refuse_setting("field.mean", "of a lognormal field must be positive");
  if (distribution == Distribution::logistic && mean == 0)
    refuse_setting("field.mean", "of a logistic field is its scale, and cannot be 0");
  if (field.spin(0) > 0 && mean != 0) {
    refuse_setting("field.mean",
                   "does not go with winds, as no wind blows alike all over a sphere; remove it");
  }
  if (clip && !(clip->front() < clip->back()))
    refuse_setting("field.clip", "needs two numbers, the lower one first");
}

void check_lognormal(const Field& field, Channel map) {
  const double variance = map_variance(field, map);
  if (!std::isfinite(variance)) {
    throw InputError(
        "field.distribution",
        "a lognormal field needs a finite variance; raise the spectrum's order above 1");
  }
  if (lognormal_median(field, map) < limits::smallest_median) {
    throw InputError("field.distribution",
                     fmt::format("a lognormal field of variance {:.3g} and mean {:.3g} is all but "
                                 "zero almost everywhere; set spectrum.variance, which is that of "
                                 "its logarithm",
                                 variance, field.marginal(map).mean));
  }
}

// A clip that suits T is easily given to a polarised sky without a thought of Q and U.
std::optional<std::string> clipped_spin_notice(const Field& field) {
  double largest_share = 0;
  for (const Channel map : field.channels()) {
    const auto clip = field.marginal(map).clip;
    if (!clip || field.spin(map.component) == 0) continue;
    const double unit = std::sqrt(2 * map_variance(field, map));
    const double share =
        unit == 0 ? (std::clamp(0.0, clip->front(), clip->back()) == 0 ? 0 : 1)
                  : (std::erfc(-clip->front() / unit) + std::erfc(clip->back() / unit)) / 2;
    largest_share = std::max(largest_share, share);
  }
  if (largest_share < 1e-9) return std::nullopt;
  return fmt::format(
      "field.clip cuts {:.3g}% of the values of {}, which then depend on their axes and are not "
      "isotropic; remove it, and clip {} afterwards",
      100 * largest_share, field.spin(0) > 0 ? "u and v" : "Q and U",
      field.spin(0) > 0 ? "the speed" : "T");
}

}  // namespace

Field::Field(Spectrum given, const Options& options)
    : spectrum(std::move(given)),
      layers(options.layers),
      components(spectrum.components().names()),
      step_hours(options.step_hours),
      antithetic(options.antithetic) {
  if (step_hours && !(*step_hours > 0 && std::isfinite(*step_hours)))
    refuse_setting("time.step_hours", fmt::format("is {}; it must be positive", *step_hours));
  settle_layers(*this);
  for (std::int64_t layer = 0; layer < layer_count(); ++layer)
    check_marginal(*this, marginals.emplace_back(marginal_of(*this, options, layer)));

  const auto gaussian_layers =
      std::ranges::count(marginals, Distribution::gaussian, &Marginal::distribution);
  if (options.spectrum_of_field && gaussian_layers < layer_count()) solve_for_logarithms(*this);
  for (const Channel map : channels()) {
    if (marginal(map).distribution == Distribution::lognormal) check_lognormal(*this, map);
  }
  if (const auto notice = clipped_spin_notice(*this)) notices.push_back(*notice);
}

std::int64_t Field::maps_per_step() const {
  return layer_count() * std::max<std::int64_t>(std::ssize(components), 1);
}

std::vector<Channel> Field::channels() const {
  const std::int64_t per_layer = maps_per_step() / layer_count();
  std::vector<Channel> all(maps_per_step());
  for (std::int64_t i = 0; i < maps_per_step(); ++i) all[i] = {i / per_layer, i % per_layer};
  return all;
}

int Field::spin(std::int64_t component) const { return spectrum.components().rule(component).spin; }

Marginal Field::marginal(Channel map) const {
  Marginal own = marginals[map.layer];
  if (map.component > 0) own.mean = 0;
  return own;
}

}  // namespace ringwalk
