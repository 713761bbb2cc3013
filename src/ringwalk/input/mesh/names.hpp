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

/// False for the axes of a rotated pole, and for what has units that are no angle.
bool may_be_coordinate(const Variable& variable);

/// The plain names that the longitude of this latitude may have: lonCell for latCell.
std::set<std::string> partner_names(const Variable& latitude);

/// The unit that a text such as "degrees_north" or "RA (h)" names.
std::optional<AngleUnit> unit_in(std::string_view text);
std::optional<AngleUnit> stated_unit(const Variable& variable);

/// Whether it is positive to the south or the west.
bool is_reversed(const Variable& variable);
bool is_right_ascension(const Variable& variable);

/// Higher for the centres of cells, and lower for their corners and edges; 0 if nothing tells.
int centrality(const Variable& latitude);

}  // namespace ringwalk::mesh
