// How a text list of places is written: its header, and the way from a row to its cells.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ringwalk/input/mesh/coordinates.hpp"
#include "ringwalk/input/mesh/list_alignment.hpp"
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
  std::vector<bool> numeric{};  ///< Between blanks: whether each column mostly holds numbers.

  /// One for each name, unless the row is faulty or lacks its last ones.
  [[nodiscard]] table::Cells cells_in(const table::Line& row) const;
  /// Between blanks: whether an empty cell seems to have moved the others into wrong columns.
  [[nodiscard]] bool is_shifted(const table::Line& row, const table::Cells& cells) const;
  [[nodiscard]] Holds judge(const table::Line& row) const;
};

struct List {
  ListLayout layout;
  std::vector<table::Line> rows;
  std::vector<std::string> notices{};
};

/// Tells the rows from the title, the header and the comments.
List find_list(table::Lines lines, const MeshRequest& request);

std::vector<Variable> list_variables(const table::Names& names, std::int64_t rows);

/// At most a few hundred, from all through the list.
std::vector<table::Line> spread_sample(table::Lines rows);

}  // namespace ringwalk::mesh
