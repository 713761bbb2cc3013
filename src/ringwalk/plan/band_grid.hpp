// The hidden grid and the stencil for the parts with a band limit, from their spectrum alone.
#pragma once

#include <span>
#include <vector>

#include "ringwalk/model/field.hpp"
#include "ringwalk/plan/hidden_grid.hpp"

namespace ringwalk {

/// How a field's variance is spread over the frequencies along a great circle.
class CircleSpectrum {
 public:
  /// From C_l, listed from l = 0.
  explicit CircleSpectrum(std::span<const double> power);

  /// The weights that leave the least error, for nodes so many radians apart.
  [[nodiscard]] Stencil best_stencil(int taps, double spacing) const;
  /// The rms error of interpolating along the circle, a fraction t of the way between two nodes.
  [[nodiscard]] double error(const Stencil& stencil, double spacing, double t) const;

 private:
  std::vector<double> frequencies_;
  std::vector<double> deviations_;
};

/// For each l up to the last band limit: the largest, over all maps, of the bands' C_l over the
/// map's whole variance.
std::vector<double> band_envelope(const Field& field);

/// For a field whose C_l, over its variance, are at most `envelope`.
HiddenGrid band_grid(std::span<const double> envelope);

}  // namespace ringwalk
