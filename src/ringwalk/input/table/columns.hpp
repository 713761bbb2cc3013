// Which column of a sheet is l, and which holds the values.
#pragma once

#include <cstddef>
#include <optional>
#include <string>
#include <vector>

#include "ringwalk/input/table/sheet.hpp"

namespace ringwalk::table {

/// The column of l. Without one, rows count from l = 0.
using DegreeColumn = std::optional<std::size_t>;

/// Refuses a sheet that could be read in two ways, unless the request has `l_column`.
DegreeColumn find_degrees(const Sheet& sheet, const TableRequest& request);

/// All but l and a count of the rows: at least one.
std::vector<std::size_t> value_columns(const Sheet& sheet, DegreeColumn degrees);

std::size_t choose_column(const Sheet& sheet, DegreeColumn degrees, const TableRequest& request);

/// As "column 2 'TT'".
std::string column_title(const Sheet& sheet, std::size_t column);

}  // namespace ringwalk::table
