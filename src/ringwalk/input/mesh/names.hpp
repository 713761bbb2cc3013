// What the name and the attributes of a variable say of it.
#pragma once

#include <optional>
#include <set>
#include <string>
#include <string_view>

#include "ringwalk/input/mesh/dataset.hpp"

namespace ringwalk::mesh {

enum class Axis { latitude, longitude };

/// In lower case, and without a unit in brackets.
std::string plain_name(std::string_view name);

/// By its standard name, its units, or a word of its name.
std::optional<Axis> stated_axis(const Variable& variable);

/// Whether its standard name or its units say that it is a true latitude.
bool is_geographic(const Variable& latitude);
/// Whether it is called the latitude of a rotated grid.
bool is_rotated(const Variable& latitude);
/// Whether it is called the x or y of a map projection, and is not in degrees.
bool is_projected(const Variable& variable);
/// Whether it is what netCDF calls a coordinate variable: one with the name of its only dimension.
bool is_axis(const Variable& variable);
/// Whether its first dimension is a time at which the same points are given again, as in WRF.
bool repeats_in_time(const Variable& variable);

/// False for what is projected, or has units that are no angle.
bool may_be_coordinate(const Variable& variable);

/// The plain names that the longitude of this latitude may have: lonCell for latCell.
std::set<std::string> partner_names(const Variable& latitude);

/// The unit that a text such as "degrees_north" or "RA (h)" names.
std::optional<AngleUnit> unit_in(std::string_view text);
std::optional<AngleUnit> stated_unit(const Variable& variable);

/// Whether it is positive to the south or the west.
bool is_reversed(const Variable& variable);
bool is_right_ascension(const Variable& variable);

/// Positive for the centres of cells, and 0 if nothing tells. It is -1 for their corners and edges
/// and for a satellite's position, and -2 for errors and motions.
int centrality(const Variable& latitude);

}  // namespace ringwalk::mesh
