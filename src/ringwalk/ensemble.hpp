// The maps of a run, and their order.
#pragma once

#include <compare>
#include <cstdint>

#include "ringwalk/range.hpp"

namespace ringwalk {

/// One map: a scalar field of a sample at a step in time. What a config lacks is 0.
struct Frame {
  std::int64_t sample;
  std::int64_t step;
  std::int64_t layer = 0;
  std::int64_t component = 0;

  [[nodiscard]] Frame at_step(std::int64_t other) const {
    return {sample, other, layer, component};
  }
  auto operator<=>(const Frame&) const = default;
};

/// Maps are numbered from 0 so that those which share their noise are neighbours: by sample, then
/// step, then layer, then component.
struct Ensemble {
  Range samples;
  Range steps{0, 1};
  std::int64_t layers = 1;
  std::int64_t components = 1;
  std::int64_t first_layer = 0;

  [[nodiscard]] std::int64_t maps_per_step() const { return layers * components; }
  [[nodiscard]] std::int64_t maps_per_sample() const { return steps.size() * maps_per_step(); }
  [[nodiscard]] std::int64_t size() const { return samples.size() * maps_per_sample(); }
  [[nodiscard]] Range maps() const { return {0, size()}; }
  Frame operator[](std::int64_t map) const {
    return {samples.begin + map / maps_per_sample(),
            steps.begin + map / maps_per_step() % steps.size(),
            first_layer + map / components % layers, map % components};
  }

  /// One of the same kind with about so many maps, for a plan or a trial.
  [[nodiscard]] Ensemble cut_to(std::int64_t count) const {
    const Range series{0, std::min(steps.size(), divide_up(count, maps_per_step()))};
    return {{0, divide_up(count, series.size() * maps_per_step())},
            series,
            layers,
            components,
            first_layer};
  }
};

}  // namespace ringwalk
