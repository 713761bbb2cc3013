// One coordinate of a text list. Its minutes, its seconds and its hemisphere may stand apart.
#pragma once

#include <cstddef>
#include <span>

#include "ringwalk/input/stations/layout.hpp"

namespace ringwalk::mesh {

/// Whether the column holds the minutes or the seconds of the degrees before it.
bool is_part_of_angle(const List& list, std::size_t column);

/// Fills `values` with the column's angles, in the unit and the sense that `variable` states, and
/// with NaN where a row has none. Adds a notice to the list on what had to be guessed.
void read_angle_column(List& list, std::size_t column, const Variable& variable,
                       std::span<double> values);

}  // namespace ringwalk::mesh
