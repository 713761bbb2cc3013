// The errors of a field at a mesh's own points, computed from the coefficients with no sampling.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "program/verify/sampled_check.hpp"
#include "ringwalk/parallel/ranks.hpp"
#include "ringwalk/parallel/sharing.hpp"
#include "ringwalk/plan/design.hpp"

namespace ringwalk {

/// A point and its nearest neighbour, or the same point twice if it has none.
struct PointPair {
  std::array<std::int64_t, 2> points;
  std::array<double, 2> latitudes;
  std::array<double, 2> longitudes;
  double angle = 0;
  double variance_error = 0;  ///< the larger of the two, relative to the model's
  double semivariance = 0;    ///< the generator's
  double roughness = 0;       ///< its error, relative to the model's
};

struct PointCheck {
  static constexpr double allowed_variance_error = 1e-4;
  /// As an rms, so that no point of a large mesh is off by 1e-7.
  static constexpr double allowed_interpolation_error = 2e-8;

  /// The closest, those nearest the hidden poles, and some from all over the mesh.
  std::vector<PointPair> pairs;
  /// The largest rms error of the parts with a band limit, over the standard deviation.
  double interpolation_error = 0;

  [[nodiscard]] double variance_error() const;
  [[nodiscard]] const PointPair& roughest() const;
  [[nodiscard]] bool passed() const;
};

/// Collective. Only rank 0 need know the points.
PointCheck check_points_exactly(const Design& design, const Ranks& world);

/// Collective. Tests the variance and the differences of those pairs in real maps, at one step.
SampledCheck sample_points(const Design& design, const PointCheck& exact, const Ensemble& ensemble,
                           const Ranks& world, const Sharing& sharing);

}  // namespace ringwalk
