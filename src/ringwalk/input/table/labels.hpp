// What R and pandas add to a text table: labels before the rows, and numbers above the columns.
#pragma once

#include "ringwalk/input/table/lines.hpp"
#include "ringwalk/input/table/sheet.hpp"

namespace ringwalk::table {

/// Whether the first of these lines of numbers is pandas' header 0, 1, 2 and so on. Refuses one
/// that could as well be a row, unless the request settles it.
bool numbers_the_columns(Lines lines, char separator, const TableRequest& request);

/// Keeps a column of row labels from being taken for l, and gives the header's names to the others.
void set_labels_aside(Sheet& sheet, Lines above, const Line& first_row, char separator);

}  // namespace ringwalk::table
