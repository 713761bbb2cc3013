// Map projections, from the picture back to the sphere.
#pragma once

#include <optional>

namespace ringwalk {

/// In degrees.
struct Position {
  double latitude = 0;
  double longitude = 0;
};

struct Projection {
  enum class Kind { mollweide, orthographic, plate_carree };

  Kind kind = Kind::mollweide;
  Position centre;  ///< only the orthographic view can be centred off the equator

  /// Width over height.
  [[nodiscard]] int aspect() const { return kind == Kind::orthographic ? 1 : 2; }
  /// What lies at x (eastward) and y (northward), both from −1 to 1, if it is on the map.
  [[nodiscard]] std::optional<Position> position(double x, double y) const;
};

}  // namespace ringwalk
