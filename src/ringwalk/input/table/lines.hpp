// The lines of a text table: comments, the header and rows.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ringwalk/input/table/cells.hpp"

namespace ringwalk::table {

struct Line {
  std::string_view text;
  int number;
};
using Lines = std::span<const Line>;
using Names = std::vector<std::string>;

/// The lines that hold something, as views of `bytes`, which become plain text. It stops after one
/// more than `most`.
std::vector<Line> lines_of(std::string& bytes, const std::string& path, std::size_t most);

/// The first megabyte or so: enough to show how a table is written, and quick to go through.
Lines sample_of(Lines lines);

bool is_comment(const Line& line);
/// Without the remark that may end a row.
Cells cells_of(const Line& line, char separator);
/// Also without the empty ones.
Cells filled_cells(const Line& line, char separator);
Names names_in(const Line& line, char separator);

/// From the lowest line with a name for each column, l among them; or else from the last line, if
/// it fits; or else empty names.
Names header_of(Lines above, std::size_t columns);

[[noreturn]] void refuse_line(const std::string& path, const Line& line, std::string_view message);

}  // namespace ringwalk::table
