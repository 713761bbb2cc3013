// From the rows of a sheet, at any l and in any order, to a value for each whole l.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "ringwalk/input/table/columns.hpp"

namespace ringwalk::table {

class Rows {
 public:
  /// `column` is any of those to be read.
  Rows(const Sheet& sheet, DegreeColumn degrees, std::size_t column, const TableRequest& request);

  /// C_l from l = 0. An amplitude may always be negative.
  [[nodiscard]] std::vector<double> values(std::size_t column, Quantity quantity,
                                           bool may_be_negative = false) const;

  /// `what` says which columns were read, and the first of them gave `values`.
  [[nodiscard]] TableRemarks remarks(const std::string& what, Quantity quantity,
                                     const std::vector<double>& values) const;

 private:
  struct Entry {
    double l;
    std::size_t row;
  };

  void check_length(std::size_t column) const;
  void keep_those_in_use(const TableRequest& request);
  [[nodiscard]] double judged_value(std::size_t column, const Entry& entry, double good,
                                    Quantity quantity, bool may_be_negative) const;

  const Sheet& sheet_;
  DegreeColumn degrees_;
  std::size_t length_;
  std::vector<Entry> entries_;  // in order of l
  std::int64_t lmin_ = 0, lmax_ = 0;
};

/// For rows that are counted from l = 0, and a column of `what`, which is 0 there. Adds a notice if
/// the first row is not, as when a table that starts at l = 2 has lost its column of l.
void doubt_first_row(Sheet& sheet, std::size_t column, std::string_view what,
                     const TableRequest& request);

}  // namespace ringwalk::table
