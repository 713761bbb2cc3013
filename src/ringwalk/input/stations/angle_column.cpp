#include "ringwalk/input/mesh/list_angles.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <string_view>
#include <utility>

#include "ringwalk/input/mesh/angles.hpp"
#include "ringwalk/input/mesh/names.hpp"
#include "ringwalk/input/table/bytes.hpp"

namespace ringwalk::mesh {
namespace {

using table::Cells;
using table::Line;

bool name_has(std::string_view name, table::Words words) {
  return std::ranges::any_of(table::words_in(name),
                             [&](const std::string& word) { return table::among(word, words); });
}

// The sign that a name such as lat_S or "West longitude" gives to its column; or 0.
int sign_in_name(std::string_view name, Axis axis) {
  const bool latitude = axis == Axis::latitude;
  const bool positive =
      latitude ? name_has(name, {"n", "north", "degn"}) : name_has(name, {"e", "east", "dege"});
  const bool negative =
      latitude ? name_has(name, {"s", "south", "degs"}) : name_has(name, {"w", "west", "degw"});
  // "lon (d m s)" and "lon, west negative" say nothing of the kind.
  if (name_has(name, {"m", "negative", "neg"}) || name.find("(-") != std::string_view::npos)
    return 0;
  return (positive ? 1 : 0) - (negative ? 1 : 0);
}

// The marks of weather services for a place that is not known: -999, 99.99 or -98.8888.
bool is_sentinel(double value, Axis axis) {
  if (std::abs(value) <= (axis == Axis::latitude ? 90 : 360)) return false;
  std::string digits = fmt::format("{}", std::abs(value));
  std::erase(digits, '.');
  return digits[0] == '9' &&
         digits.find_first_not_of('8', digits.find_first_not_of('9')) == std::string::npos;
}

class AngleColumn {
 public:
  AngleColumn(const List& list, std::size_t column, const std::string& path)
      : list_(list), names_(list.layout.names), column_(column), path_(path) {
    for (const Coordinates set : list.layout.sets) {
      if (set.lat != column && set.lon != column) continue;
      axis_ = set.lat == column ? Axis::latitude : Axis::longitude;
      partner_ = set.lat + set.lon - column;
      break;
    }
    for (const Line& row : spread_sample(list.rows)) {
      sample_.push_back(list.layout.cells_in(row));
      sample_.back().resize(names_.size());
    }
    parts_ = count_parts();
  }

  void read(const Variable& variable, std::span<double> values) {
    const bool reversed = is_reversed(variable);
    const std::optional<std::size_t> letters = hemisphere_column();
    const bool flipped = !letters && !reversed && counts_south_or_west();
    const bool has_signs = (letters || flipped) && is_signed(flipped);
    for (std::size_t i = 0; i < values.size(); ++i) {
      const std::optional<Angle> angle = angle_of(i, letters, has_signs);
      const bool negated = angle && (angle->axis ? reversed : flipped && !has_signs);
      values[i] = !angle    ? std::numeric_limits<double>::quiet_NaN()
                  : negated ? -angle->value
                            : angle->value;
    }
    doubt_decimals(values);
  }

  [[nodiscard]] std::size_t parts() const { return parts_; }

  std::vector<std::string> notices;

 private:
  // Whether the column has cells, and most of them pass.
  bool mostly(std::size_t column, auto&& passes) const {
    std::ptrdiff_t lead = 0;
    for (const Cells& cells : sample_) {
      if (!marks_no_value(cells[column])) lead += passes(cells[column]) ? 1 : -1;
    }
    return lead > 0;
  }

  // 1 for degrees alone; 2 or 3 if whole ones are followed by columns of minutes and seconds.
  [[nodiscard]] std::size_t count_parts() const {
    const auto follows = [&](std::size_t part, table::Words words) {
      const auto is_whole = [&](const Cells& cells) {
        return cells[column_ + part - 1].find_first_of(".,") == std::string_view::npos;
      };
      return std::max(column_, partner_) + part < names_.size() &&
             name_has(names_[column_ + part], words) && name_has(names_[partner_ + part], words) &&
             std::ranges::all_of(sample_, is_whole) &&
             std::ranges::none_of(names_, [](const auto& name) { return name_has(name, {"max"}); });
    };
    if (!follows(1, {"min", "mins", "minutes", "latm", "lonm", "latmin", "lonmin"})) return 1;
    return follows(2, {"sec", "secs", "seconds", "lats", "lons", "latsec", "lonsec"}) ? 3 : 2;
  }

  // The letters may also be a class, a wind or a country, so a name or their place must bear it
  // out.
  std::optional<std::size_t> hemisphere_column() {
    const auto is_letter = [&](std::string_view cell) { return hemisphere_in(cell, axis_) != 0; };
    std::optional<std::size_t> beside;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (i == column_ || !mostly(i, is_letter)) continue;
      const std::string& name = names_[i];
      if (name_has(name, {"ns", "sn", "ew", "we", "n", "e", "north", "east", "hem", "hemi",
                          "hemisphere", "quadrant", "lat", "lon", "long", "latitude", "longitude",
                          "latdir", "londir"})) {
        return i;
      }
      const auto is_quadrant = [](std::string_view cell) { return cell.size() == 2; };
      const bool before = i + 1 == column_ && table::words_in(name).empty();
      if ((i == column_ + parts_ || before) && !mostly(i, is_quadrant)) beside = i;
    }
    if (!beside || table::words_in(names_[*beside]).empty()) return beside;
    if (is_signed(false)) return std::nullopt;
    notices.push_back(fmt::format(
        "'{:.40}' of {} is taken for the hemisphere of '{:.40}'; if it is not, move it elsewhere",
        names_[*beside], path_, names_[column_]));
    return beside;
  }

  // lat_s beside lat_n is the edge of a box, and beside lon_s it is the start of a track.
  bool counts_south_or_west() {
    const std::string& name = names_[column_];
    const auto is_opposite = [&](const std::string& other) {
      return stated_axis({other}) == axis_ && sign_in_name(other, axis_) > 0;
    };
    if (sign_in_name(name, axis_) >= 0 || sign_in_name(names_[partner_], axis_) < 0 ||
        std::ranges::any_of(names_, is_opposite)) {
      return false;
    }
    const Axis other = axis_ == Axis::latitude ? Axis::longitude : Axis::latitude;
    if (sign_in_name(names_[partner_], other) == 0 && name_has(name, {"s", "w"}) &&
        !is_signed(true)) {
      notices.push_back(
          fmt::format("'{:.40}' of {} is taken to count {}; if it does not, rename it", name, path_,
                      axis_ == Axis::latitude ? "south" : "west"));
    }
    return true;
  }

  // Whether any angle has a minus. `one_sign` refuses a column that has both signs.
  [[nodiscard]] bool is_signed(bool one_sign) const {
    bool positive = false;
    std::optional<std::size_t> negative;
    for (std::size_t i = 0; i < list_.rows.size(); ++i) {
      const Cells cells = checked_cells(list_, list_.rows[i], column_, path_);
      const std::optional<Angle> angle = to_angle(cells[column_]);
      if (!angle || angle->axis || is_sentinel(angle->value, axis_)) continue;
      positive = positive || angle->value > 0;
      if (std::signbit(angle->value) && !negative) negative = i;
    }
    if (one_sign && positive && negative) {
      table::refuse_line(path_, list_.rows[*negative],
                         fmt::format("'{:.40}' has both signs, but its name says south or west; "
                                     "make north and east positive, and call it lat or lon",
                                     names_[column_]));
    }
    return negative.has_value();
  }

  // Where the angles have signs, their hemispheres need only agree.
  void give_hemisphere(Angle& angle, std::string_view cell, std::size_t point,
                       bool has_signs) const {
    const char letter = hemisphere_in(cell, axis_);
    const bool negative = letter == 'S' || letter == 'W';
    if (angle.value != 0 && (has_signs ? negative && angle.value > 0 : letter == 0)) {
      table::refuse_line(
          path_, list_.rows[point],
          fmt::format("the hemisphere of point {} is '{:.40}'; write {}", point, cell,
                      has_signs                 ? "a minus before all such angles, or before none"
                      : axis_ == Axis::latitude ? "N or S"
                                                : "E or W"));
    }
    if (has_signs) return;
    angle.axis = axis_;
    if (negative) angle.value = -angle.value;
  }

  // Nothing if the row has none.
  [[nodiscard]] std::optional<Angle> angle_of(std::size_t point, std::optional<std::size_t> letters,
                                              bool has_signs) const {
    const Line& row = list_.rows[point];
    Cells cells = checked_cells(list_, row, column_, path_);
    cells.resize(names_.size());
    std::string text(table::trimmed(cells[column_].substr(0, cells[column_].find(" #"))));
    if (marks_no_value(text)) return std::nullopt;
    std::optional<Angle> angle = to_angle(text);
    if (angle && is_sentinel(angle->value, axis_)) return std::nullopt;
    for (std::size_t part = 1; part < parts_; ++part)
      text.append(" ").append(cells[column_ + part].empty() ? "0" : cells[column_ + part]);
    if (parts_ > 1) angle = to_angle(text);
    if (!angle || !std::isfinite(angle->value) || angle->axis.value_or(axis_) != axis_) {
      table::refuse_line(
          path_, row,
          fmt::format("'{:.40}' of point {} is '{:.40}'; write an angle such as -12.5, "
                      "or NA to mask the point",
                      names_[column_], point, text));
    }
    if (letters && !angle->axis) give_hemisphere(*angle, cells[*letters], point, has_signs);
    return angle;
  }

  // Some lists write 52°28' as 52.28. True decimals stay below .60 this often once in 10⁹ lists.
  void doubt_decimals(std::span<const double> values) {
    constexpr std::size_t telling = 40;
    std::vector<bool> seen(60);
    for (const double value : values) {
      const double hundredths = 100 * (std::abs(value) - std::floor(std::abs(value)));
      if (std::isnan(value)) continue;
      if (hundredths > 59.5 || std::abs(hundredths - std::round(hundredths)) > 1e-6) return;
      seen[std::lround(hundredths)] = true;
    }
    if (axis_ != Axis::latitude || std::cmp_less(std::ranges::count(seen, true), telling)) return;
    notices.push_back(fmt::format(
        "'{:.40}' of {} is read in decimal degrees, but never goes beyond .59; if 52.28 means 52 "
        "degrees and 28 minutes, write it as 52:28",
        names_[column_], path_));
  }

  const List& list_;
  const table::Names& names_;
  std::size_t column_;
  const std::string& path_;
  Axis axis_ = Axis::latitude;
  std::size_t partner_ = 0;  // the column of the other coordinate
  std::vector<Cells> sample_;
  std::size_t parts_ = 1;
};

}  // namespace

Cells checked_cells(const List& list, const Line& row, std::size_t column,
                    const std::string& path) {
  const ListLayout& layout = list.layout;
  Cells cells = layout.cells_in(row);
  const std::size_t names = layout.names.size();
  const bool blanks = layout.separator == ' ';
  // A spreadsheet may leave out the empty cells that end a row.
  if (cells.size() > names || cells.size() <= (blanks ? names - 1 : column)) {
    table::refuse_line(
        path, row,
        fmt::format("has {} cells where the header has {}; mend the line, {}and put "
                    "quotes around a cell that holds the separator",
                    cells.size(), names, blanks ? "write NA in an empty cell, " : ""));
  }
  if (layout.is_shifted(row, cells)) {
    table::refuse_line(path, row,
                       "seems to have an empty cell, but the rows are not aligned; write NA in it, "
                       "or align the columns with blanks");
  }
  return cells;
}

bool is_part_of_angle(const List& list, std::size_t column) {
  const std::string no_path;
  const auto reaches = [&](std::size_t back) {
    return column >= back && AngleColumn(list, column - back, no_path).parts() > back;
  };
  return reaches(1) || reaches(2);
}

std::vector<std::string> read_list_angles(const List& list, std::size_t column,
                                          const Variable& variable, const std::string& path,
                                          std::span<double> values) {
  AngleColumn angles(list, column, path);
  angles.read(variable, values);
  return angles.notices;
}

}  // namespace ringwalk::mesh
