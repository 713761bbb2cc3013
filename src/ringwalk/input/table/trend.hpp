// How the numbers of a column run, which tells l and row labels from a spectrum.
#pragma once

#include <cstddef>

#include "ringwalk/input/table/sheet.hpp"

namespace ringwalk::table {

/// Of a column's first few thousand numbers, up to a cell that holds none. NaN are passed over.
struct Trend {
  std::size_t count = 0;
  double first = 0, last = 0, least = 0;
  std::size_t rises = 0;        ///< steps that go up
  bool from_first_row = false;  ///< `first` is that of row 0.
  bool whole = true;
  bool alike = true;
  bool consecutive = true;  ///< Each step is 1.
  bool steep = true;        ///< Each step is at least 1/2, as those of l are.

  [[nodiscard]] bool rising() const { return rises + 1 == count; }
  [[nodiscard]] bool counts_from(double start) const {
    return count > 0 && consecutive && first == start;
  }
  [[nodiscard]] bool counts_rows() const { return counts_from(0) || counts_from(1); }
};

Trend trend_of(const Sheet& sheet, std::size_t column);

}  // namespace ringwalk::table
