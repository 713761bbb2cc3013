// A text list of places: a header that names the columns, and a line for each place, in which any
// cell but its two coordinates may hold anything.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "ringwalk/error.hpp"
#include "ringwalk/input/mesh/angles.hpp"
#include "ringwalk/input/mesh/coordinates.hpp"
#include "ringwalk/input/table/lines.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::mesh {
namespace {

using table::Cells;
using table::Line;
using table::Lines;
using table::Names;

struct Header {
  std::size_t first_row;  // among the lines
  char separator;
  Names names;
  Coordinates columns{};
  bool labels = false;  // whether each row starts with a number that has no name, as R writes it
};

std::vector<Variable> variables_named(const Names& names, std::int64_t rows) {
  std::vector<Variable> variables;
  variables.reserve(names.size());
  for (const std::string& name : names) {
    variables.push_back({name, {{"point", rows}}, sizeof(double)});
  }
  return variables;
}

// Between blanks, the words of "New York" make one cell.
Cells row_cells(const Line& row, const Header& header) {
  const bool blanks = header.separator == ' ';
  Cells cells = blanks ? table::cells_of(row, ' ') : table::split(row.text, header.separator);
  if (header.labels && !cells.empty()) cells.erase(cells.begin());
  while (cells.size() > header.names.size() && cells.back().empty()) cells.pop_back();
  if (!blanks || cells.size() <= header.names.size()) return cells;
  const auto is_word = [](std::string_view cell) { return cell.size() != 1 && !to_angle(cell); };
  std::size_t excess = cells.size() - header.names.size();
  const auto same_cell = [&](std::string_view a, std::string_view b) {
    return excess > 0 && is_word(a) && is_word(b) && excess-- > 0;
  };
  cells.erase(std::unique(cells.begin(), cells.end(), same_cell), cells.end());
  return cells;
}

bool holds_point(const Line& row, const Header& header) {
  const Cells cells = row_cells(row, header);
  return cells.size() == header.names.size() && to_angle(cells[header.columns.lat]) &&
         to_angle(cells[header.columns.lon]);
}

// A rule of dashes, or a line of units, which then join the names.
bool belongs_to_header(const Line& line, Header& header) {
  if (table::is_comment(line) || table::trimmed(line.text, "-=+|:;, \t").empty()) return true;
  const Cells cells = table::split(line.text, header.separator);
  const auto is_unit = [&](std::size_t i) {
    return i < cells.size() && unit_in(cells[i]) && !to_angle(cells[i]);
  };
  if (!is_unit(header.columns.lat) || !is_unit(header.columns.lon)) return false;
  for (const std::size_t i : {header.columns.lat, header.columns.lon}) {
    header.names[i] += fmt::format(" ({})", cells[i]);
  }
  return true;
}

bool has_labels(Lines rows, const Header& header) {
  return !rows.empty() && std::ranges::all_of(rows, [&](const Line& row) {
    const Cells cells = table::cells_of(row, header.separator);
    return table::is_comment(row) ||
           (cells.size() == header.names.size() + 1 && !cells.back().empty() &&
            cells[0].find_first_not_of("0123456789") == std::string_view::npos &&
            (&row != rows.data() || cells[0] == "0" || cells[0] == "1"));
  });
}

Names numbers_for_names(const Line& row, char separator) {
  Names names(table::cells_of(row, separator).size());
  for (std::size_t i = 0; i < names.size(); ++i) names[i] = std::to_string(i + 1);
  return names;
}

bool asks_by_number(const MeshRequest& request) {
  return table::is_number(request.lat_name.value_or("")) &&
         table::is_number(request.lon_name.value_or(""));
}

// If line `at` names the coordinates, or is the first row of a list that is read by number.
std::optional<Header> header_at(Lines lines, std::size_t at, char separator,
                                const MeshRequest& request) {
  const bool numbered = asks_by_number(request);
  Header header{
      numbered ? at : at + 1, separator,
      numbered ? numbers_for_names(lines[at], separator) : table::names_in(lines[at], separator)};
  if (header.names.size() > limits::table_columns) return std::nullopt;
  const auto sets = coordinate_sets(variables_named(header.names, 0), request);
  if (sets.empty()) return std::nullopt;
  header.columns = sets[0];
  if (numbered) {
    const bool row = !table::is_comment(lines[at]) && holds_point(lines[at], header);
    return row ? std::optional(header) : std::nullopt;
  }
  while (header.first_row < lines.size() && belongs_to_header(lines[header.first_row], header)) {
    ++header.first_row;
  }
  header.labels = has_labels(lines.subspan(header.first_row), header);
  return header;
}

// A title may speak of latitudes too, so the header is the line that most rows bear out. Of equals
// it is the last, as comments come before it.
Header find_header(Lines lines, const MeshRequest& request) {
  constexpr std::size_t most_above = 500;
  constexpr std::size_t rows_tried = 20;
  lines = table::sample_of(lines.first(std::min(lines.size(), most_above + rows_tried)));
  std::optional<Header> best;
  std::ptrdiff_t most_points = -1;
  for (std::size_t at = 0; at < std::min(lines.size(), most_above); ++at) {
    for (const char separator : {' ', ',', '\t', '|', ';'}) {
      const auto header = header_at(lines, at, separator, request);
      if (!header) continue;
      const Lines rows = lines.subspan(header->first_row);
      const auto points =
          std::ranges::count_if(rows.first(std::min(rows.size(), rows_tried)),
                                [&](const Line& row) { return holds_point(row, *header); });
      if (points >= most_points) best = header;
      most_points = std::max(most_points, points);
    }
    if (best && (asks_by_number(request) || holds_point(lines[at], *best))) break;
  }
  if (best) return *best;
  const auto first = std::ranges::find_if_not(lines, table::is_comment);
  throw InputError(fmt::format(
      "{}: no header names {}; add one such as 'name,lat,lon', or set lat_name and lon_name to the "
      "names of two columns, or their numbers from 1{}",
      request.path,
      request.lat_name || request.lon_name ? "the columns of lat_name and lon_name"
                                           : "a latitude and a longitude",
      first == lines.end() ? "" : fmt::format("; the first line is '{:.200}'", first->text)));
}

// A spreadsheet quotes a cell that has several lines.
std::vector<Line> records_of(std::string& text, const std::string& path) {
  constexpr std::size_t most_lines = 20;
  const auto is_open = [](std::string_view record) {
    return record.find('"') != record.npos && std::ranges::count(record, '"') % 2 == 1 &&
           (record.starts_with('"') || record.find(",\"") != record.npos ||
            record.find(";\"") != record.npos || record.find("\t\"") != record.npos);
  };
  std::vector<Line> lines = table::lines_of(text, path, 2 * limits::points);
  std::size_t kept = 0;
  for (std::size_t first = 0; first < lines.size(); ++first) {
    Line& record = lines[kept++] = lines[first];
    if (!is_open(record.text) || table::is_comment(record)) continue;
    std::size_t last = first;
    while (is_open(record.text)) {
      if (++last == lines.size() || last > first + most_lines) {
        table::refuse_line(path, record, "opens a quote that is not closed; mend the line");
      }
      record.text = {record.text.data(), lines[last].text.data() + lines[last].text.size()};
    }
    first = last;
  }
  lines.resize(kept);
  return lines;
}

void refuse_summary(const Line& last, const Header& header, const std::string& path) {
  const Cells cells = row_cells(last, header);
  const std::string word = cells.empty() ? "" : plain_name(cells[0]);
  if (word == "total" || word == "sum" || word == "mean" || word == "average") {
    table::refuse_line(path, last, "seems to sum up the rows; start it with # to leave it out");
  }
}

class Stations final : public Dataset {
 public:
  Stations(std::string text, const MeshRequest& request)
      : path_(request.path),
        text_(std::move(text)),
        rows_(records_of(text_, path_)),
        header_(find_header(rows_, request)) {
    rows_.erase(rows_.begin(), rows_.begin() + static_cast<std::ptrdiff_t>(header_.first_row));
    std::erase_if(rows_, table::is_comment);
    if (!rows_.empty()) refuse_summary(rows_.back(), header_, path_);
    variables_ = variables_named(header_.names, std::ssize(rows_));
    for (std::size_t column = 0; column < variables_.size() && !rows_.empty(); ++column) {
      if (is_in_hours(column)) variables_[column].texts["units"] = "hours";
    }
  }

  void read(std::size_t variable, const Slab& /*slab*/, std::span<double> values) const override {
    const Variable& column = variables_[variable];
    const auto axis = stated_axis(column);
    const bool reversed = is_reversed(column);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const std::string_view cell = cell_at(rows_[i], variable);
      const auto angle = to_angle(cell);
      if (!angle || !std::isfinite(angle->value) || (axis && angle->axis && axis != angle->axis)) {
        table::refuse_line(
            path_, rows_[i],
            fmt::format("'{:.40}' of point {} is {}; write an angle such as -12.5, or start the "
                        "line with # to leave it out",
                        column.name, i, cell.empty() ? "empty" : fmt::format("'{:.40}'", cell)));
      }
      values[i] = reversed && angle->axis ? -angle->value : angle->value;
    }
  }

  [[nodiscard]] int line_of(std::size_t point) const override { return rows_[point].number; }

 private:
  [[nodiscard]] std::string_view cell_at(const Line& row, std::size_t column) const {
    const Cells cells = row_cells(row, header_);
    const std::size_t names = header_.names.size();
    // A spreadsheet may leave out the empty cells that end a row.
    if (cells.size() > names || cells.size() <= (header_.separator == ' ' ? names - 1 : column)) {
      table::refuse_line(path_, row,
                         fmt::format("has {} cells where the header has {}; mend the line, and put "
                                     "quotes around a cell that holds the separator",
                                     cells.size(), names));
    }
    return table::trimmed(cells[column].substr(0, cells[column].find(" #")));
  }

  // As a right ascension such as 12:30:49 is.
  [[nodiscard]] bool is_in_hours(std::size_t column) const {
    if (!is_right_ascension(variables_[column]) || stated_unit(variables_[column])) return false;
    const auto angle = to_angle(cell_at(rows_[0], column));
    return angle &&
           angle->unit.value_or(angle->sexagesimal ? AngleUnit::hours : AngleUnit::degrees) ==
               AngleUnit::hours;
  }

  std::string path_;
  std::string text_;
  std::vector<Line> rows_;  // views of the text
  Header header_;
};

}  // namespace

std::unique_ptr<Dataset> open_stations(std::string text, const MeshRequest& request) {
  return std::make_unique<Stations>(std::move(text), request);
}

}  // namespace ringwalk::mesh
