// One coordinate of a text list. Its minutes, its seconds and its hemisphere may stand apart.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "ringwalk/input/mesh/list_layout.hpp"

namespace ringwalk::mesh {

/// Refuses a row that has too many cells, or too few to reach the column.
table::Cells checked_cells(const List& list, const table::Line& row, std::size_t column,
                           const std::string& path);

/// Whether the column holds the minutes or the seconds of the degrees before it.
bool is_part_of_angle(const List& list, std::size_t column);

/// Fills `values` with the column's angles, in the unit and the sense that `variable` states, and
/// with NaN where a row has none. Returns the notices on what had to be guessed.
std::vector<std::string> read_list_angles(const List& list, std::size_t column,
                                          const Variable& variable, const std::string& path,
                                          std::span<double> values);

}  // namespace ringwalk::mesh
