#include "ringwalk/input/table/labels.hpp"

#include <fmt/format.h>

#include <cmath>

#include "ringwalk/input/table/heading.hpp"
#include "ringwalk/input/table/trend.hpp"

namespace ringwalk::table {
namespace {

bool counts_from_zero(const auto& cells) {
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (cells[i] != std::to_string(i)) return false;
  }
  return !cells.empty();
}

bool is_spelled_as_float(std::string_view cell) {
  return cell.find_first_of(".eE") != std::string_view::npos &&
         cell.find(',') == std::string_view::npos;
}

// How the first cells of some rows are written.
struct Spelling {
  bool all_floats = true;
  bool whole_float = false;  // such as 2.0, from a writer that would have written 0.0 too
  bool rising = true;
};

Spelling spelling_of(Lines rows, char separator) {
  Spelling spelling;
  double before = 0;
  for (const Line& row : sample_of(rows)) {
    const Cells cells = filled_cells(row, separator);
    if (cells.empty()) continue;
    const double value = to_number(cells[0]).value_or(0.5);
    spelling.all_floats = spelling.all_floats && is_spelled_as_float(cells[0]);
    spelling.whole_float = spelling.whole_float || (value == std::round(value) && value < 1e6);
    spelling.rising = spelling.rising && value > before;
    before = value;
  }
  return spelling;
}

// R quotes its row names, but not its numbers.
bool has_quoted_label(const Line& row) {
  const std::string_view text = trimmed(row.text);
  const std::size_t closing = text.find('"', 1);
  return text.starts_with('"') && closing != std::string_view::npos &&
         !trimmed(text.substr(closing + 1), " \t,;").starts_with('"');
}

void leave_out_labels(Sheet& sheet, Names names) {
  sheet.names = std::move(names);
  sheet.rows.pop_back();
  sheet.cell = [cell = sheet.cell](std::size_t row, std::size_t column) {
    return cell(row, column + 1);
  };
  sheet.labels_left_out = true;
}

// A header that is one name short may as well lack the last, of a column of errors.
bool shifts_degrees(const Sheet& sheet, std::size_t named_degrees, const Trend& labels) {
  const Trend shifted = trend_of(sheet, named_degrees + 1);
  if (!labels.whole || shifted.count < 2) return false;
  if (shifted.whole && shifted.rising()) return true;
  return labels.counts_rows() && (shifted.steep || (shifted.whole && !shifted.alike));
}

}  // namespace

bool numbers_the_columns(Lines lines, char separator, const TableRequest& request) {
  const Cells cells = filled_cells(lines[0], separator);
  if (lines.size() < 2 || !counts_from_zero(cells)) return false;
  const Cells next = filled_cells(lines[1], separator);
  if (next.size() == cells.size() + 1) return cells.size() > 1 || next[0] != "1";  // with an index
  if (next.size() != cells.size()) return false;

  const Spelling below = spelling_of(lines.subspan(1), separator);
  if (!below.all_floats) {
    // No row for l = 0 comes before another, nor alone before l = 2 and 3.
    return cells.size() > 1 && is_spelled_as_float(next[1]) &&
           (next[0] == "0" ||
            (next[0] == "2" && lines.size() > 2 && cells_of(lines[2], separator)[0] == "3"));
  }
  if (below.whole_float || (cells.size() > 1 && !below.rising) || request.column == "0")
    return true;
  if (request.l_column) return false;
  refuse_line(
      request.path, lines[0],
      fmt::format("'{:.40}' could be pandas' header or the row for l = 0; for a header, {}, "
                  "and for a row, set l_column: {}",
                  trimmed(lines[0].text),
                  cells.size() == 1 ? "set column: 0" : "start the line with #",
                  cells.size() == 1 ? "none" : "1"));
}

void set_labels_aside(Sheet& sheet, Lines above, const Line& first_row, char separator) {
  const std::size_t columns = sheet.names.size();
  if (columns < 2) return;
  const Trend labels = trend_of(sheet, 0);
  const bool quoted = has_quoted_label(first_row);

  if (sheet.is_headed()) {
    sheet.first_counts_rows =
        sheet.names[0].empty() && (labels.counts_from(0) || (quoted && labels.counts_from(1)));
    if (counts_from_zero(std::span(sheet.names).subspan(sheet.names[0].empty() ? 1 : 0))) {
      sheet.names = Names(columns);
    }
    return;
  }

  // pandas puts the name of its index on a line of its own, below the other names.
  const Names last = above.empty() ? Names() : names_in(above.back(), ' ');
  if (last.size() == 1 && names_degrees(last[0])) {
    sheet.names = header_of(above.first(above.size() - 1), columns - 1);
    sheet.names.insert(sheet.names.begin(), last[0]);
    return;
  }

  Names names = header_of(above, columns - 1);
  if (const auto degrees = degree_column(names)) {
    // Between commas, the cell too many may come of a decimal comma.
    if (quoted || (separator != ',' && shifts_degrees(sheet, *degrees, labels)))
      leave_out_labels(sheet, names);
  } else if (counts_from_zero(names)) {
    if (labels.counts_from(0)) leave_out_labels(sheet, Names(columns - 1));
  } else if (quoted && labels.counts_from(1)) {
    leave_out_labels(sheet, names);
  } else if (!names[0].empty() && !is_comment(above.back())) {
    // An index that is l, or unquoted labels from 1, of which the user will be asked.
    names.insert(names.begin(), labels.counts_from(1) ? "row" : "");
    sheet.names = names;
  }
}

}  // namespace ringwalk::table
