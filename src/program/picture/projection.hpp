// Map projections, between the picture and the sphere.
#pragma once

#include <array>
#include <optional>

#include "ringwalk/grid.hpp"
#include "ringwalk/model/grid/mesh.hpp"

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
  /// The part of the whole map that is shown: its middle, and half its width and height.
  std::array<double, 2> middle{0, 0};
  std::array<double, 2> half{1, 1};

  /// Width over height.
  [[nodiscard]] double aspect() const {
    return (kind == Kind::orthographic ? 1 : 2) * half[0] / half[1];
  }
  /// What lies at x (eastward) and y (northward), both from −1 to 1, if it is on the map.
  [[nodiscard]] std::optional<Position> position(double x, double y) const;
  /// The inverse: the x and y of a position, if it is in view.
  [[nodiscard]] std::optional<std::array<double, 2>> place(Position at) const;
};

/// An orthographic view that a regional mesh fills, with north up at its centre; none for a global
/// one.
std::optional<Projection> close_view(const Mesh& mesh);
/// The same for a grid of rings, such as a box of latitudes and longitudes.
std::optional<Projection> close_view(const Grid& rings);

}  // namespace ringwalk
