#include "ringwalk/input/stations/angle_column.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <utility>

#include "ringwalk/input/mesh/names.hpp"
#include "ringwalk/input/stations/angles.hpp"
#include "ringwalk/input/table/bytes.hpp"

namespace ringwalk::mesh {
namespace {

using table::Cells;
using table::has_word;

// The sign that a name such as lat_S or "West longitude" gives to its column; or 0.
int sign_in_name(std::string_view name, Axis axis) {
  const bool latitude = axis == Axis::latitude;
  const bool positive =
      latitude ? has_word(name, {"n", "north", "degn"}) : has_word(name, {"e", "east", "dege"});
  const bool negative =
      latitude ? has_word(name, {"s", "south", "degs"}) : has_word(name, {"w", "west", "degw"});
  // "lon (d m s)" and "lon, west negative" say nothing of the kind.
  if (has_word(name, {"m", "negative", "neg"}) || table::has_part(name, {"(-"})) return 0;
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

// The first that has the column; null if none has.
const Coordinates* set_of(const List& list, std::size_t column) {
  const auto& sets = list.layout.sets;
  const auto found = std::ranges::find_if(sets, [&](Coordinates set) { return set.has(column); });
  return found == sets.end() ? nullptr : &*found;
}

// Whether a name has one of the words, or is to that of the degrees as lat_m and latmin are to
// lat_d.
bool names_part(const std::string& name, const std::string& degrees, table::Words words) {
  const std::string letters = table::without(plain_name(name), " _.");
  return has_word(name, words) || std::ranges::any_of(words, [&](std::string_view word) {
           const auto is_suffix = [&](std::string_view suffix) {
             return letters.ends_with(suffix) &&
                    table::without(plain_name(degrees), " _.")
                        .starts_with(letters.substr(0, letters.size() - suffix.size()));
           };
           return is_suffix(word) || is_suffix(word.substr(0, 1));
         });
}

// 1 for degrees alone; 2 or 3 if whole ones are followed by columns of minutes and seconds.
std::size_t count_parts(const List& list, std::size_t column) {
  const table::Names& names = list.layout.names;
  const Coordinates* set = set_of(list, column);
  const auto follows = [&](std::size_t part, table::Words words) {
    const auto is_named = [&](std::size_t i) {
      return i + part < names.size() && names_part(names[i + part], names[i], words);
    };
    const auto is_whole = [&](const Cells& cells) {
      return cells[column + part - 1].find_first_of(".,") == std::string_view::npos;
    };
    return is_named(set->lat) && is_named(set->lon) && std::ranges::all_of(list.sample, is_whole) &&
           std::ranges::none_of(names, [](const auto& name) { return has_word(name, {"max"}); });
  };
  if (set == nullptr || !follows(1, {"min", "mins", "minutes"})) return 1;
  return follows(2, {"sec", "secs", "seconds"}) ? 3 : 2;
}

class AngleColumn {
 public:
  AngleColumn(List& list, std::size_t column)
      : list_(list), names_(list.layout.names), column_(column), parts_(count_parts(list, column)) {
    if (const Coordinates* set = set_of(list, column)) {
      axis_ = set->lat == column ? Axis::latitude : Axis::longitude;
      partner_ = set->lat + set->lon - column;
    }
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
    if (axis_ == Axis::latitude) {
      doubt_decimals(values);
    } else {
      doubt_turns(values);
    }
  }

 private:
  // The letters may also be a class, a wind or a country, so a name or their place must bear it
  // out. Of several such names, as for the two ends of a track, the nearest counts.
  std::optional<std::size_t> hemisphere_column() {
    const auto is_letter = [&](std::string_view cell) { return hemisphere_in(cell, axis_) != 0; };
    const auto distance = [&](std::size_t i) {
      return i < column_ ? column_ - i : i + 1 - column_ - parts_;
    };
    std::optional<std::size_t> named;
    std::optional<std::size_t> beside;
    for (std::size_t i = 0; i < names_.size(); ++i) {
      if (i == column_ || !mostly(list_.sample, i, is_letter)) continue;
      const std::string& name = names_[i];
      if (has_word(name, {"ns", "sn", "ew", "we", "n", "e", "north", "east", "hem", "hemi",
                          "hemisphere", "quadrant", "lat", "lon", "long", "latitude", "longitude",
                          "latdir", "londir"}) &&
          (!named || distance(i) <= distance(*named))) {
        named = i;
      }
      const auto is_quadrant = [](std::string_view cell) { return cell.size() == 2; };
      const bool before = i + 1 == column_ && table::words_in(name).empty();
      if ((i == column_ + parts_ || before) && !mostly(list_.sample, i, is_quadrant)) beside = i;
    }
    if (named) return named;
    if (!beside || table::words_in(names_[*beside]).empty()) return beside;
    if (is_signed(false)) return std::nullopt;
    list_.notices.push_back(fmt::format(
        "'{:.40}' of {} is taken for the hemisphere of '{:.40}'; if it is not, move it elsewhere",
        names_[*beside], list_.path, names_[column_]));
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
    if (sign_in_name(names_[partner_], other) == 0 && has_word(name, {"s", "w"}) &&
        !is_signed(true)) {
      list_.notices.push_back(
          fmt::format("'{:.40}' of {} is taken to count {}; if it does not, rename it", name,
                      list_.path, axis_ == Axis::latitude ? "south" : "west"));
    }
    return true;
  }

  // Whether any angle has a minus. `one_sign` refuses a column that has both signs.
  [[nodiscard]] bool is_signed(bool one_sign) const {
    bool positive = false;
    std::optional<std::size_t> negative;
    for (std::size_t i = 0; i < list_.rows.size(); ++i) {
      const std::optional<Angle> angle = to_angle(list_.cells_at(i, column_)[column_]);
      if (!angle || angle->axis || is_sentinel(angle->value, axis_)) continue;
      positive = positive || angle->value > 0;
      if (std::signbit(angle->value) && !negative) negative = i;
    }
    if (one_sign && positive && negative) {
      list_.refuse(*negative,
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
      list_.refuse(point,
                   fmt::format("the hemisphere of point {} is '{:.40}'; write {}", point, cell,
                               has_signs ? "a minus before all such angles, or before none"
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
    const Cells cells = list_.cells_at(point, column_);
    std::string text(table::trimmed(cells[column_].substr(0, cells[column_].find(" #"))));
    if (marks_no_value(text)) return std::nullopt;
    std::optional<Angle> angle = to_angle(text);
    if (angle && is_sentinel(angle->value, axis_)) return std::nullopt;
    for (std::size_t part = 1; part < parts_; ++part)
      text.append(" ").append(cells[column_ + part].empty() ? "0" : cells[column_ + part]);
    if (parts_ > 1) angle = to_angle(text);
    if (!angle || !std::isfinite(angle->value) || angle->axis.value_or(axis_) != axis_) {
      list_.refuse(point,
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
    if (std::cmp_less(std::ranges::count(seen, true), telling)) return;
    list_.notices.push_back(fmt::format(
        "'{:.40}' of {} is read in decimal degrees, but never goes beyond .59; if 52.28 means 52 "
        "degrees and 28 minutes, write it as 52:28",
        names_[column_], list_.path));
  }

  // Such a number is more likely another column's, or has its minutes packed into it, as 01320E
  // has.
  void doubt_turns(std::span<const double> values) {
    const auto far =
        std::ranges::find_if(values, [](double value) { return std::abs(value) > 720; });
    if (far == values.end()) return;
    list_.notices.push_back(
        fmt::format("{}:{}: the longitude '{:.40}' is {}, which goes round the sphere several "
                    "times; check the line",
                    list_.path, list_.rows[far - values.begin()].number, names_[column_], *far));
  }

  List& list_;
  const table::Names& names_;
  std::size_t column_;
  std::size_t parts_;
  Axis axis_ = Axis::latitude;
  std::size_t partner_ = 0;  // the column of the other coordinate
};

}  // namespace

bool is_part_of_angle(const List& list, std::size_t column) {
  const auto reaches = [&](std::size_t back) {
    return column >= back && count_parts(list, column - back) > back;
  };
  return reaches(1) || reaches(2);
}

void read_angle_column(List& list, std::size_t column, const Variable& variable,
                       std::span<double> values) {
  AngleColumn(list, column).read(variable, values);
}

}  // namespace ringwalk::mesh
