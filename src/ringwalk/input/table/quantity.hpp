// What a column's numbers are: the request, held against what the file says of itself.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>

#include "ringwalk/input/table/sheet.hpp"

namespace ringwalk::table {

/// As the config spells it.
std::string_view quantity_name(Quantity quantity);

/// Refuses a contradiction, and adds a notice to the sheet for a doubt.
Quantity choose_quantity(Sheet& sheet, std::size_t column, std::optional<Quantity> asked);

}  // namespace ringwalk::table
