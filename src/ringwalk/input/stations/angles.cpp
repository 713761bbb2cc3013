#include "ringwalk/input/stations/angles.hpp"

#include <algorithm>
#include <charconv>
#include <cmath>
#include <string>

#include "ringwalk/input/table/bytes.hpp"
#include "ringwalk/input/table/cells.hpp"

namespace ringwalk::mesh {
namespace {

// Takes a number from the front of `text`.
std::optional<double> take_number(std::string_view& text, std::chars_format format) {
  double value = 0;
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value, format);
  if (error != std::errc()) return std::nullopt;
  text.remove_prefix(stop - text.data());
  return value;
}

// Removes a letter of the compass from either end. An s after minutes marks the seconds.
char take_compass(std::string& text) {
  constexpr std::string_view letters = "NSEWnsew";
  const bool seconds = text.ends_with('s') && text.find('m') != std::string::npos;
  for (const std::size_t at : {text.size() - 1, std::size_t{0}}) {
    if (text.empty() || (seconds && at > 0) || letters.find(text[at]) == letters.npos) continue;
    const char letter = letters[letters.find(text[at]) % 4];
    text.erase(at, 1);
    return letter;
  }
  return 0;
}

// Degrees or hours, and then perhaps minutes and seconds, with any marks between.
std::optional<Angle> unsigned_angle(std::string_view text) {
  Angle angle{0};
  for (const double parts : {1, 60, 3600}) {
    if (text.find_first_of("0123456789.") != 0) return std::nullopt;
    const auto number = take_number(text, std::chars_format::fixed);
    if (!number || (parts > 1 && *number > 60)) return std::nullopt;
    angle.value += *number / parts;
    angle.sexagesimal = parts > 1;
    if (parts == 1 && text.starts_with('h')) angle.unit = AngleUnit::hours;
    if (parts == 1 && text.starts_with('d')) angle.unit = AngleUnit::degrees;
    const std::size_t marks = text.find_first_not_of(" :hdms'\"");
    if (marks == std::string_view::npos) return angle;
    if (marks == 0 || *number != std::floor(*number)) return std::nullopt;
    text.remove_prefix(marks);
  }
  return std::nullopt;
}

}  // namespace

std::optional<Angle> to_angle(std::string_view cell) {
  std::string_view rest = cell;
  if (const auto plain = take_number(rest, std::chars_format::general); plain && rest.empty()) {
    return Angle{*plain};
  }
  std::string text(cell);
  std::ranges::replace(text, ',', '.');  // no angle has thousands
  for (const char* degree : {"\u00B0", "\u00BA", "\xB0", "\xBA"}) {
    table::shorten_all(text, degree, "d");
  }
  for (const char* prime : {"\u2032", "\u2033", "\u2019", "\u201D"}) {
    table::shorten_all(text, prime, "'");
  }
  // Fortran's 1.5D+01 has a point before its letter, which 1d30 lacks.
  const bool fortran =
      cell.find_first_of("dD") != cell.npos && text.find('.') < text.find_first_of("dD");
  if (std::ranges::count(text, '.') > 1) return std::nullopt;
  if (fortran || text.find_first_of("dD' ") == std::string::npos) {
    if (const auto number = table::to_number(text)) return Angle{*number};
  }

  const char compass = take_compass(text);
  // Without a letter, 09-25 could as well be a date or a range.
  for (std::size_t i = 1; compass != 0 && i < text.size(); ++i) {
    if (text[i] == '-' && table::is_digit(text[i - 1])) text[i] = ':';
  }
  rest = table::trimmed(text);
  const bool minus = rest.starts_with('-');
  if (minus || rest.starts_with('+')) rest.remove_prefix(1);
  auto angle = unsigned_angle(rest);
  if (!angle || (minus && compass != 0)) return std::nullopt;
  if (minus || compass == 'S' || compass == 'W') angle->value = -angle->value;
  if (compass != 0)
    angle->axis = compass == 'N' || compass == 'S' ? Axis::latitude : Axis::longitude;
  return angle;
}

bool marks_no_value(std::string_view cell) {
  if (!cell.empty() && table::is_digit(cell.back())) return false;
  return table::trimmed(cell, "-*?.").empty() ||
         table::among(table::lower_case(cell), {"na", "n/a", "#n/a", "<na>", "nan", "-nan", "null",
                                                "none", "missing", "unknown", "\\n"});
}

char hemisphere_in(std::string_view cell, Axis axis) {
  const std::string word = table::lower_case(cell);
  if (axis == Axis::latitude) {
    if (table::among(word, {"n", "north", "northern", "ne", "nw"})) return 'N';
    return table::among(word, {"s", "south", "southern", "se", "sw"}) ? 'S' : '\0';
  }
  if (table::among(word, {"e", "east", "eastern", "ne", "se"})) return 'E';
  return table::among(word, {"w", "west", "western", "nw", "sw"}) ? 'W' : '\0';
}

bool is_compass_point(std::string_view cell) {
  return cell.size() == 1 && std::string_view("NSEWnsew").find(cell[0]) != std::string_view::npos;
}

}  // namespace ringwalk::mesh
