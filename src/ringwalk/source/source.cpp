#include "ringwalk/source/source.hpp"

#include "ringwalk/noise/bisection.hpp"

namespace ringwalk {

NoiseCost::NoiseCost(const NoiseName& name, double places, std::int64_t series, std::int64_t set)
    : per_map(75 * places) {
  if (name.decay) {
    // The steps of a batch share their ancestors, but each new sample and layer brings its own.
    const double ancestors = per_map * Bisection(*name.decay).levels();
    per_map += ancestors / static_cast<double>(series);
    if (series > 1) per_batch = ancestors * static_cast<double>(set);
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
