#include "ringwalk/plan/axes.hpp"

namespace ringwalk {

Axes::Axes(const Design& design)
    : timed(design.field().step_hours.has_value()), pixel_count_(design.grid().pixels()) {
  if (design.field().layers) fields.push_back({"layer", design.field().layers->count});
  if (!design.field().components.empty())
    fields.push_back({"component", std::ssize(design.field().components)});
  const Grid& grid = design.grid();
  if (grid.mesh()) {
    pixels = grid.mesh()->dimensions;
  } else if (grid.rectangular()) {
    pixels = {{"lat", std::ssize(grid.rings())}, {"lon", grid.longest_ring()}};
  } else {
    pixels = {{"pixel", grid.pixels()}};
  }
}

Ensemble Axes::ensemble(Range samples, Range steps) const {
  Ensemble all{samples, steps};
  for (const auto& [name, size] : fields) (name == "layer" ? all.layers : all.components) = size;
  return all;
}

std::vector<Dimension> Axes::of(const Ensemble& ensemble) const {
  std::vector<Dimension> all;
  if (timed) all.push_back({"time", ensemble.steps.size()});
  all.push_back({"sample", ensemble.samples.size()});
  all.insert(all.end(), fields.begin(), fields.end());
  all.insert(all.end(), pixels.begin(), pixels.end());
  return all;
}

std::int64_t Axes::place_of(const Ensemble& ensemble, std::int64_t map) const {
  const std::int64_t per_step = ensemble.maps_per_step();
  const std::int64_t step = map / per_step % ensemble.steps.size();
  const std::int64_t sample = map / ensemble.maps_per_sample();
  return ((step * ensemble.samples.size() + sample) * per_step + map % per_step) * pixel_count_;
}

std::int64_t Axes::map_at(const Ensemble& ensemble, std::int64_t place) const {
  const std::int64_t per_step = ensemble.maps_per_step();
  const std::int64_t slot = place / pixel_count_;
  const std::int64_t step = slot / per_step / ensemble.samples.size();
  const std::int64_t sample = slot / per_step % ensemble.samples.size();
  return sample * ensemble.maps_per_sample() + step * per_step + slot % per_step;
}

}  // namespace ringwalk
