#include "ringwalk/input/table/table.hpp"

#include "ringwalk/input/table/quantity.hpp"
#include "ringwalk/input/table/rows.hpp"

namespace ringwalk {

Table read_table(const TableRequest& request) {
  table::Sheet sheet = table::read_sheet(request);
  const table::DegreeColumn degrees = find_degrees(sheet, request);
  const std::size_t column = choose_column(sheet, degrees, request);
  const Quantity quantity = choose_quantity(sheet, column, request.quantity);
  const table::Rows rows(sheet, degrees, column, request);
  std::vector<double> values = rows.values(column, quantity);
  return {rows.remarks(column_title(sheet, column), quantity, values), std::move(values)};
}

}  // namespace ringwalk
