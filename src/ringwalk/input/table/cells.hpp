// A line of a text table as cells, and a cell as a number, in the spellings of programs and
// spreadsheets.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace ringwalk::table {

using Cells = std::vector<std::string_view>;

std::string_view trimmed(std::string_view text, std::string_view characters = " \t");

/// The cells, without padding and quotes. A separator of ' ' stands for any run of blanks, with or
/// without a comma before it.
Cells split(std::string_view line, char separator);

/// '.' or ',', if the cell proves that to be the decimal mark; 1,234 and 1.234 prove nothing.
std::optional<char> decimal_mark(std::string_view cell);

/// The number, which may be NaN or infinite. `mark` settles what the cell itself leaves open.
std::optional<double> to_number(std::string_view cell, char mark = '.');
bool is_number(std::string_view cell);

/// Whether the cell is a different number with either decimal mark, as 1,234 is.
bool depends_on_mark(std::string_view cell);

}  // namespace ringwalk::table
