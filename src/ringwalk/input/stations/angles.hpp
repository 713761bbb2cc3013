// An angle as people write it in a list of places: -0.13, 0,13 W, 51°30'26"N, 09-25S or 12:30:49.4.
#pragma once

#include <optional>
#include <string_view>

#include "ringwalk/input/mesh/names.hpp"

namespace ringwalk::mesh {

struct Angle {
  double value;  ///< positive to the north and east
  bool sexagesimal = false;
  std::optional<AngleUnit> unit{};  ///< if its marks tell
  std::optional<Axis> axis{};       ///< if it has a letter of the compass
};

std::optional<Angle> to_angle(std::string_view cell);

/// Whether the cell is empty, or says NA, NaN, - or the like.
bool marks_no_value(std::string_view cell);

/// 'N' or 'S' for a latitude and 'E' or 'W' for a longitude, from a cell such as s, West or SW; or
/// 0.
char hemisphere_in(std::string_view cell, Axis axis);
/// Whether it is a lone N, S, E or W.
bool is_compass_point(std::string_view cell);

}  // namespace ringwalk::mesh
