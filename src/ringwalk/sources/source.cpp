#include "ringwalk/sources/source.hpp"

#include <algorithm>
#include <cmath>

#include "ringwalk/sources/noise/bisection.hpp"

namespace ringwalk {

NoiseCost::NoiseCost(const RingPlan& plan, const NoiseName& name, double places,
                     std::int64_t series)
    : per_map((name.kind == NoiseName::Kind::walk && plan.noise_version > 1 ? 32 : 75) * places) {
  if (name.decay) {
    per_map += 12 * places;  // for the bridge
    // The steps of a batch share their ancestors, but each new sample and layer brings its own.
    // Those of the lowest levels are steps of the batch themselves.
    const int own_levels = std::min(static_cast<int>(std::log2(series)), 4);
    const double ancestors = per_map * std::max(Bisection(*name.decay).levels() - own_levels, 1);
    per_map += ancestors / static_cast<double>(series);
    if (series > 1) per_batch = ancestors * static_cast<double>(plan.field.maps_per_step());
  }
  if (!name.layers) return;

  const LayerFactor& factor = *name.layers;
  const auto layers = static_cast<double>(factor.reach.size());
  double reach = 0;
  for (const Range columns : factor.reach) reach += static_cast<double>(columns.size()) / layers;
  const double drawn = static_cast<double>(factor.sources.size()) / layers;
  per_split_batch = (reach - drawn) * per_map;
  per_map = drawn * per_map + places * (factor.chain.empty() ? 4 + reach : 4);
  per_batch *= drawn;
}

}  // namespace ringwalk
