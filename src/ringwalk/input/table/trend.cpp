#include "ringwalk/input/table/trend.hpp"

#include <algorithm>
#include <cmath>

#include "ringwalk/error.hpp"

namespace ringwalk::table {

Trend trend_of(const Sheet& sheet, std::size_t column) {
  constexpr std::size_t enough = 4096;
  Trend trend;
  for (std::size_t row = 0; row < std::min(sheet.rows[column], enough); ++row) {
    double value = 0;
    try {
      value = sheet.cell(row, column);
    } catch (const InputError&) {
      break;  // to be refused if the cell is needed
    }
    if (std::isnan(value)) continue;
    // Every large float is whole.
    trend.whole = trend.whole && value == std::round(value) && value < 1e7;
    if (trend.count++ == 0) {
      trend.first = trend.least = value;
      trend.from_first_row = row == 0;
    } else {
      const double step = value - trend.last;
      trend.rises += step > 0 ? 1 : 0;
      trend.alike = trend.alike && step == 0;
      trend.consecutive = trend.consecutive && step == 1;
      trend.steep = trend.steep && step >= 0.5;
      trend.least = std::min(trend.least, value);
    }
    trend.last = value;
  }
  return trend;
}

}  // namespace ringwalk::table
