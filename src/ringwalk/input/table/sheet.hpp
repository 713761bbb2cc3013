// What every kind of table file is read into: columns of numbers, not yet judged.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>
#include <string>
#include <vector>

#include "ringwalk/input/table/npy.hpp"
#include "ringwalk/input/table/table.hpp"

namespace ringwalk::table {

struct Sheet {
  enum class Format { text, fits, array, npz };

  Format format;
  std::string path;
  std::vector<std::string> names{};  ///< One for each column; empty where it has none.
  std::vector<std::string> notes{};  ///< What else the file says of its numbers, a line each.
  std::vector<std::size_t> rows{};   ///< in each column
  /// Throws InputError if the cell holds no number, so a cell that is never read may hold anything.
  std::function<double(std::size_t row, std::size_t column)> cell{};
  /// The file and the line, for messages.
  std::function<std::string(std::size_t row)> place{};
  bool first_counts_rows = false;  ///< The first column is known to do no more than that.
  bool labels_left_out = false;    ///< Each line starts with a label that is no column.
  std::string part{};              ///< of the file, if it has several
  std::vector<std::string> notices{};

  [[nodiscard]] bool is_headed() const { return !std::ranges::all_of(names, &std::string::empty); }
};

/// Tells the format by the content.
Sheet read_sheet(const TableRequest& request);

Sheet read_text_sheet(std::string bytes, const TableRequest& request);
Sheet read_fits_sheet(std::string bytes, const TableRequest& request);
/// Of an array with one or two axes.
Sheet array_sheet(const StoredArray& array, const std::string& path);
/// With a column for each array of one axis, and several for one of two.
Sheet npz_sheet(const std::vector<StoredArray>& arrays, const std::string& path);

/// Refuses a table beyond the limits.
void check_size(std::size_t rows, std::size_t columns, const std::string& path);

}  // namespace ringwalk::table
