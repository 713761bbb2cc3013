// How fine a hidden grid the closest points need, and what to say if theirs is not.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <string>

#include "ringwalk/model/field.hpp"
#include "ringwalk/plan/hidden_grid.hpp"

namespace ringwalk {

/// The largest relative error that is accepted in the mean squared difference of neighbours.
inline constexpr double allowed_point_roughness = 0.03;

/// The resolution that two points need, at an angle from one another.
double resolution_km_for(const Field& field, double angle);

struct ClosePair {
  std::int64_t first;
  std::int64_t second;
  double angle;
  double resolution_km;  ///< that they need, rounded down
};

/// None unless two of the points differ. They are in degrees.
std::optional<ClosePair> closest_pair(const Field& field, std::span<const double> latitudes,
                                      std::span<const double> longitudes);

/// A notice that names the cure, if the pair is too close for the hidden grid of that resolution.
std::optional<std::string> closeness_notice(const HiddenGrid& hidden, double resolution_km,
                                            const ClosePair& pair);

/// `round` is floor or ceil.
double with_three_digits(double value, double (*round)(double));

}  // namespace ringwalk
