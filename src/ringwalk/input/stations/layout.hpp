// How a text list of places is written: its header, and the way from a row to its cells.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "ringwalk/input/mesh/coordinates.hpp"
#include "ringwalk/input/stations/alignment.hpp"
#include "ringwalk/input/stations/angles.hpp"
#include "ringwalk/input/table/lines.hpp"

namespace ringwalk::mesh {

struct ListLayout {
  /// What a row has in the place of its coordinates.
  enum class Holds { point, gap, junk };

  char separator;
  table::Names names;               ///< Without a header, they are the numbers from 1.
  std::vector<Coordinates> sets{};  ///< the columns that may be the coordinates
  std::optional<Alignment> alignment{};
  bool labels = false;  ///< whether each row starts with a number that has no name, as R writes it
  std::vector<bool> numeric{};  ///< Between blanks: false for a column that mostly holds words.

  /// One for each name, unless the row is faulty or lacks its last ones.
  [[nodiscard]] table::Cells cells_in(const table::Line& row) const;
  /// Between blanks: whether an empty cell seems to have moved the others into wrong columns.
  [[nodiscard]] bool is_shifted(const table::Line& row, const table::Cells& cells) const;
  [[nodiscard]] Holds judge(const table::Line& row) const;
};

struct List {
  std::string path;
  ListLayout layout;
  std::vector<table::Line> rows;
  std::vector<table::Cells> sample{};  ///< of the rows, with a cell for each name
  std::vector<std::string> notices{};

  /// Refuses a row that has too many cells, or too few to reach the column. The result has one for
  /// each name.
  [[nodiscard]] table::Cells cells_at(std::size_t row, std::size_t column) const;
  [[noreturn]] void refuse(std::size_t row, std::string_view message) const {
    table::refuse_line(path, rows[row], message);
  }
};

/// Whether the column holds values, and most of them pass.
bool mostly(std::span<const table::Cells> rows, std::size_t column, auto&& passes) {
  std::ptrdiff_t lead = 0;
  for (const table::Cells& cells : rows) {
    if (!marks_no_value(cells[column])) lead += passes(cells[column]) ? 1 : -1;
  }
  return lead > 0;
}

/// Tells the rows from the title, the header and the comments.
List find_list(table::Lines lines, const MeshRequest& request);

std::vector<Variable> list_variables(const table::Names& names, std::int64_t rows);

/// At most a few hundred, from all through the list.
std::vector<table::Line> spread_sample(table::Lines rows);

}  // namespace ringwalk::mesh
