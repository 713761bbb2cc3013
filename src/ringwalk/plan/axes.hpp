// What axes an output has, and where its pixels are. Files and fronts know no more of its shape.
#pragma once

#include <cstdint>
#include <vector>

#include "ringwalk/ensemble.hpp"
#include "ringwalk/plan/design.hpp"

namespace ringwalk {

/// An output is (time, sample, fields..., pixels...), without the axes that its design lacks.
struct Axes {
  explicit Axes(const Design& design);

  /// All the maps of these samples and steps.
  [[nodiscard]] Ensemble ensemble(Range samples, Range steps = {0, 1}) const;
  /// Every axis of an output that holds them.
  [[nodiscard]] std::vector<Dimension> of(const Ensemble& ensemble) const;

  /// Where a map starts among the output's values. Maps are numbered a sample at a time, but stored
  /// a step at a time.
  [[nodiscard]] std::int64_t place_of(const Ensemble& ensemble, std::int64_t map) const;
  /// The number of the map that a value belongs to.
  [[nodiscard]] std::int64_t map_at(const Ensemble& ensemble, std::int64_t place) const;

  bool timed;
  std::vector<Dimension> fields;  ///< "layer" and "component", if there are such
  std::vector<Dimension> pixels;  ///< "lat" and "lon", "pixel", or those of a mesh

 private:
  std::int64_t pixel_count_;
};

}  // namespace ringwalk
