#include "ringwalk/input/table/table.hpp"

#include "ringwalk/input/table/heading.hpp"
#include "ringwalk/input/table/quantity.hpp"
#include "ringwalk/input/table/rows.hpp"

namespace ringwalk {

Table read_table(const TableRequest& request) {
  table::Sheet sheet = table::read_sheet(request);
  const table::DegreeColumn degrees = find_degrees(sheet, request);
  const std::size_t column = choose_column(sheet, degrees, request);
  const Quantity quantity = choose_quantity(sheet, column, request.quantity);
  const table::Rows rows(sheet, degrees, column, request);
  if (!degrees) {
    const std::string pair = table::field_pair(sheet.names[column]);
    if (to_cl(1, 0, quantity) == 0) {
      doubt_first_row(sheet, column, table::quantity_name(quantity), request);
    } else if ((pair == "EE" || pair == "BB") && quantity != Quantity::amplitude) {
      doubt_first_row(sheet, column, pair, request);
    }
  }
  std::vector<double> values = rows.values(column, quantity);
  return {rows.remarks(column_title(sheet, column), quantity, values), std::move(values)};
}

}  // namespace ringwalk
