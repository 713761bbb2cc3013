// Directions in space, for points that lie on no ring.
#pragma once

#include <array>
#include <cmath>
#include <numbers>

namespace ringwalk {

inline constexpr double earth_radius_km = 6371;
inline constexpr double radians_per_degree = std::numbers::pi / 180;

/// A unit vector; z points to the north pole, and x to longitude 0.
using Direction = std::array<double, 3>;

/// From degrees.
inline Direction direction_of(double latitude, double longitude) {
  const double lat = latitude * radians_per_degree;
  const double lon = std::fmod(longitude, 360) * radians_per_degree;
  return {std::cos(lat) * std::cos(lon), std::cos(lat) * std::sin(lon), std::sin(lat)};
}

inline double dot(const Direction& a, const Direction& b) {
  return a[0] * b[0] + a[1] * b[1] + a[2] * b[2];
}

inline double squared_chord(const Direction& a, const Direction& b) {
  const Direction gap{a[0] - b[0], a[1] - b[1], a[2] - b[2]};
  return dot(gap, gap);
}

inline double angle_of_chord(double chord) { return 2 * std::asin(std::fmin(chord / 2, 1)); }

inline double angle_between(const Direction& a, const Direction& b) {
  return angle_of_chord(std::sqrt(squared_chord(a, b)));
}

/// Axes that point south, east and up at a place.
struct LocalAxes {
  LocalAxes(double latitude, double longitude)
      : south(direction_of(latitude - 90, longitude)),
        east(direction_of(0, longitude + 90)),
        up(direction_of(latitude, longitude)) {}

  /// A direction as it is seen with that place for the north pole.
  [[nodiscard]] Direction seen(const Direction& x) const {
    return {dot(south, x), dot(east, x), dot(up, x)};
  }

  Direction south;
  Direction east;
  Direction up;
};

}  // namespace ringwalk
