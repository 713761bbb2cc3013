// A text list of places: a header that names the columns, and a line for each place, in which any
// cell but its two coordinates may hold anything.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <utility>

#include "ringwalk/input/mesh/angles.hpp"
#include "ringwalk/input/mesh/list_angles.hpp"
#include "ringwalk/input/mesh/list_layout.hpp"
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

void refuse_summary(const List& list, const std::string& path) {
  const Cells cells = list.layout.cells_in(list.rows.back());
  const std::string word = cells.empty() ? "" : plain_name(cells[0]);
  if (word == "total" || word == "sum" || word == "mean" || word == "average") {
    table::refuse_line(path, list.rows.back(),
                       "seems to sum up the rows; start it with # to leave it out");
  }
}

// A line of bare separators is a spreadsheet's empty row. But in a list of nothing but coordinates,
// it is also how pandas writes a point that has none.
void doubt_empty_rows(List& list, const std::string& path) {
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
      path, above->number));
}

// Beside a set of angles, a column such as lat_dir or one of packed digits is no coordinate, and
// neither are the minutes of one.
void keep_sets_of_angles(List& list, std::vector<Variable>& variables) {
  const std::vector<Line> sample = spread_sample(list.rows);
  const auto holds_angles = [&](std::size_t column) {
    std::ptrdiff_t lead = 0;
    for (const Line& row : sample) {
      const Cells cells = list.layout.cells_in(row);
      if (column >= cells.size() || marks_no_value(cells[column])) continue;
      const std::optional<Angle> angle = to_angle(cells[column]);
      lead += angle && std::abs(angle->value) <= 360 ? 1 : -1;
    }
    return lead > 0 && !is_part_of_angle(list, column);
  };
  std::vector<Coordinates>& sets = list.layout.sets;
  if (sets.size() == 1) return;
  std::map<std::size_t, bool> sound;
  for (const Coordinates set : sets) {
    for (const std::size_t column : {set.lat, set.lon}) {
      if (!sound.contains(column)) sound[column] = holds_angles(column);
    }
  }
  const auto is_unsound = [&](Coordinates set) { return !sound[set.lat] || !sound[set.lon]; };
  if (std::ranges::all_of(sets, is_unsound)) return;
  std::erase_if(sets, is_unsound);
  for (const auto& [column, is_sound] : sound) {
    if (!is_sound) variables[column].item_bytes = 0;
  }
}

class Stations final : public Dataset {
 public:
  Stations(std::string text, const MeshRequest& request)
      : path_(request.path),
        text_(std::move(text)),
        list_(find_list(records_of(text_, path_), request)) {
    variables_ = list_variables(list_.layout.names, std::ssize(list_.rows));
    if (list_.rows.empty()) return;
    refuse_summary(list_, path_);
    doubt_empty_rows(list_, path_);
    keep_sets_of_angles(list_, variables_);
    for (std::size_t column = 0; column < variables_.size(); ++column) {
      variables_[column].numbers["_FillValue"] = {std::numeric_limits<double>::quiet_NaN()};
      if (is_in_hours(column)) variables_[column].texts["units"] = "hours";
    }
    notices_ = list_.notices;
  }

  void read(std::size_t variable, const Slab& /*slab*/, std::span<double> values) const override {
    for (std::string& notice :
         read_list_angles(list_, variable, variables_[variable], path_, values))
      notices_.push_back(std::move(notice));
    masked_.resize(values.size());
    for (std::size_t i = 0; i < values.size(); ++i)
      masked_[i] = masked_[i] || std::isnan(values[i]);
  }

  [[nodiscard]] int line_of(std::size_t point) const override { return list_.rows[point].number; }

  [[nodiscard]] std::vector<std::string> notices() const override {
    std::vector<std::string> all = notices_;
    if (const auto count = std::count(masked_.begin(), masked_.end(), true); count > 0) {
      const std::size_t first = std::find(masked_.begin(), masked_.end(), true) - masked_.begin();
      all.push_back(fmt::format(
          "{} has no coordinates in {} of its {} rows, the first in line {}; such a point is "
          "masked, and is NaN in every map",
          path_, count, masked_.size(), line_of(first)));
    }
    return all;
  }

 private:
  // As a right ascension such as 12:30:49 is.
  [[nodiscard]] bool is_in_hours(std::size_t column) const {
    if (!is_right_ascension(variables_[column]) || stated_unit(variables_[column])) return false;
    for (const Line& row : list_.rows) {
      const std::string_view cell = checked_cells(list_, row, column, path_)[column];
      if (marks_no_value(cell)) continue;
      const std::optional<Angle> angle = to_angle(cell.substr(0, cell.find(" #")));
      return angle &&
             angle->unit.value_or(angle->sexagesimal ? AngleUnit::hours : AngleUnit::degrees) ==
                 AngleUnit::hours;
    }
    return false;
  }

  std::string path_;
  std::string text_;
  List list_;  // with views of the text
  // What the reading of the coordinates has shown.
  mutable std::vector<std::string> notices_;
  mutable std::vector<bool> masked_;
};

}  // namespace

std::unique_ptr<Dataset> open_stations(std::string text, const MeshRequest& request) {
  return std::make_unique<Stations>(std::move(text), request);
}

}  // namespace ringwalk::mesh
