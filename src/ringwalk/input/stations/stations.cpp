// A text list of places: a header that names the columns, and a line for each place, in which any
// cell but its two coordinates may hold anything.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <set>
#include <utility>

#include "ringwalk/input/stations/angle_column.hpp"
#include "ringwalk/input/stations/angles.hpp"
#include "ringwalk/input/stations/layout.hpp"
#include "ringwalk/input/table/bytes.hpp"
#include "ringwalk/input/table/lines.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::mesh {
namespace {

using table::Cells;
using table::Line;

// A spreadsheet quotes a cell that has several lines.
std::vector<Line> records_of(std::string& text, const std::string& path) {
  constexpr std::size_t most_lines = 20;
  const auto is_open = [](std::string_view record) {
    return record.find('"') != record.npos && std::ranges::count(record, '"') % 2 == 1 &&
           (record.starts_with('"') || table::has_part(record, {",\"", ";\"", "\t\""}));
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

void refuse_summary(const List& list) {
  const Cells cells = list.layout.cells_in(list.rows.back());
  if (!cells.empty() && table::among(plain_name(cells[0]), {"total", "sum", "mean", "average"}))
    list.refuse(list.rows.size() - 1, "seems to sum up the rows; start it with # to leave it out");
}

// A line of bare separators is a spreadsheet's empty row. But in a list of nothing but coordinates,
// it is also how pandas writes a point that has none.
void doubt_empty_rows(List& list) {
  if (list.layout.names.size() > 2) return;
  const auto hides_row = [&](const Line& above, const Line& below) {
    const std::string_view between(above.text.data() + above.text.size(), below.text.data());
    return !table::trimmed(between, "\n ").empty() && table::trimmed(between, "\n ,;\t\"").empty();
  };
  const auto above = std::ranges::adjacent_find(list.rows, hides_row);
  if (above == list.rows.end()) return;
  list.notices.push_back(fmt::format(
      "{} has empty rows, the first after line {}, which are left out; to keep them as masked "
      "points, write NA in them",
      list.path, above->number));
}

// Beside a set of angles, a column such as lat_dir or one of packed digits is no coordinate, and
// neither are the minutes of one.
void keep_sets_of_angles(List& list, std::vector<Variable>& variables) {
  const auto is_angle = [](std::string_view cell) {
    const std::optional<Angle> angle = to_angle(cell);
    return angle && std::abs(angle->value) <= 360;
  };
  std::vector<Coordinates>& sets = list.layout.sets;
  std::set<std::size_t> others;
  for (const Coordinates set : sets) {
    for (const std::size_t column : {set.lat, set.lon}) {
      if (!mostly(list.sample, column, is_angle) || is_part_of_angle(list, column))
        others.insert(column);
    }
  }
  const auto is_unsound = [&](Coordinates set) {
    return others.contains(set.lat) || others.contains(set.lon);
  };
  if (std::ranges::all_of(sets, is_unsound)) return;
  std::erase_if(sets, is_unsound);
  for (const std::size_t column : others) variables[column].item_bytes = 0;
}

class Stations final : public Dataset {
 public:
  Stations(std::string text, const MeshRequest& request)
      : text_(std::move(text)), list_(find_list(records_of(text_, request.path), request)) {
    variables_ = list_variables(list_.layout.names, std::ssize(list_.rows));
    if (list_.rows.empty()) return;
    refuse_summary(list_);
    doubt_empty_rows(list_);
    keep_sets_of_angles(list_, variables_);
    for (std::size_t column = 0; column < variables_.size(); ++column) {
      variables_[column].numbers["_FillValue"] = {std::numeric_limits<double>::quiet_NaN()};
      if (is_in_hours(column)) variables_[column].texts["units"] = "hours";
    }
  }

  void read(std::size_t variable, const Slab& /*slab*/, std::span<double> values) const override {
    read_angle_column(list_, variable, variables_[variable], values);
  }

  [[nodiscard]] int line_of(std::size_t point) const override { return list_.rows[point].number; }

  [[nodiscard]] std::vector<std::string> notices() const override { return list_.notices; }

 private:
  // As a right ascension such as 12:30:49 is.
  [[nodiscard]] bool is_in_hours(std::size_t column) const {
    if (!is_right_ascension(variables_[column]) || stated_unit(variables_[column])) return false;
    for (std::size_t row = 0; row < list_.rows.size(); ++row) {
      const std::string_view cell = list_.cells_at(row, column)[column];
      if (marks_no_value(cell)) continue;
      const std::optional<Angle> angle = to_angle(cell.substr(0, cell.find(" #")));
      return angle &&
             angle->unit.value_or(angle->sexagesimal ? AngleUnit::hours : AngleUnit::degrees) ==
                 AngleUnit::hours;
    }
    return false;
  }

  std::string text_;
  mutable List list_;  // It has views of the text, and gains notices as its columns are read.
};

}  // namespace

std::unique_ptr<Dataset> open_stations(std::string text, const MeshRequest& request) {
  return std::make_unique<Stations>(std::move(text), request);
}

}  // namespace ringwalk::mesh
