#include "ringwalk/input/table/cells.hpp"

#include <algorithm>
#include <charconv>
#include <limits>
#include <string>

#include "ringwalk/input/table/bytes.hpp"

namespace ringwalk::table {
namespace {

// Whether this is a whole number in groups of three digits, such as 12,345 or 1 234 567.
bool is_grouped(std::string_view text) {
  text = text.substr(std::min(text.find_first_not_of("+-"), text.size()));
  const std::size_t first = text.find_first_of(".,' ");
  if (first == 0 || first > 3 || text[0] == '0' || (text.size() - first) % 4 != 0) return false;
  for (std::size_t i = 0; i < text.size(); ++i) {
    if ((text.size() - i) % 4 == 0 ? text[i] != text[first] : !is_digit(text[i])) return false;
  }
  return true;
}

std::errc parse_number(std::string_view text, double& value) {
  const char* const end = text.data() + text.size();
  const auto [stop, error] = std::from_chars(text.data(), end, value);
  return stop == end ? error : std::errc::invalid_argument;
}

}  // namespace

std::string_view trimmed(std::string_view text, std::string_view characters) {
  const auto is_padding = [&](char c) { return std::ranges::count(characters, c) > 0; };
  while (!text.empty() && is_padding(text.front())) text.remove_prefix(1);
  while (!text.empty() && is_padding(text.back())) text.remove_suffix(1);
  return text;
}

Cells split(std::string_view line, char separator) {
  const bool blanks = separator == ' ';
  Cells cells;
  cells.reserve(8);
  std::size_t start = 0;
  bool opened = false;  // by a quote; elsewhere that is a mark of seconds or inches
  bool quoted = false;
  for (std::size_t i = 0; i <= line.size(); ++i) {
    if (i < line.size()) {
      if (line[i] == '"') {
        opened =
            opened || i == start || line[i - 1] == ' ' || line[i - 1] == '\t' || line[i - 1] == ',';
        quoted = opened && !quoted;
      }
      if (quoted || (line[i] != separator && !(blanks && line[i] == '\t'))) continue;
    }
    std::string_view cell = line.substr(start, i - start);
    start = i + 1;
    opened = false;
    if (blanks && cell.empty()) continue;
    if (blanks && cell.ends_with(',')) cell.remove_suffix(1);
    // Quotes and blanks come before the signs and digits in ASCII.
    const bool bare = !cell.empty() && cell.front() > '\'' && cell.back() > '\'';
    cells.push_back(bare ? cell : trimmed(cell, " \t\"'"));
  }
  return cells;
}

std::optional<char> decimal_mark(std::string_view cell) {
  const std::size_t last = cell.find_last_of(".,");
  if (last == std::string_view::npos || is_grouped(cell)) return std::nullopt;
  return cell[last];
}

std::optional<double> to_number(std::string_view cell, char mark) {
  if (cell.starts_with('+')) cell.remove_prefix(1);
  double value = 0;
  if (mark == '.' && parse_number(cell, value) == std::errc()) return value;  // most are plain
  std::string text = lower_case(cell);
  mark = decimal_mark(cell).value_or(mark);
  if (const std::string whole = text.substr(0, text.find(mark)); is_grouped(whole)) {
    std::erase(text, whole[whole.size() - 4]);
  }
  std::ranges::replace(text, mark, '.');
  // Fortran writes 1.0D-10, and has no room for the letter in 1.0-100.
  std::ranges::replace(text, 'd', 'e');
  if (const std::size_t sign = text.find_last_of("+-");
      sign != std::string::npos && sign > text.find('.') && sign + 4 == text.size() &&
      is_digit(text[sign - 1])) {
    text.insert(text.begin() + static_cast<std::ptrdiff_t>(sign), 'e');
  }
  const std::errc error = parse_number(text, value);
  if (error == std::errc::invalid_argument) return std::nullopt;
  if (error == std::errc::result_out_of_range) {
    return text.find("e-") != std::string::npos ? 0 : std::numeric_limits<double>::infinity();
  }
  return value;
}

bool is_number(std::string_view cell) { return to_number(cell).has_value(); }

bool depends_on_mark(std::string_view cell) {
  return is_grouped(cell) && cell.find_first_of(".,") != std::string_view::npos &&
         to_number(cell, '.') != to_number(cell, ',');
}

}  // namespace ringwalk::table
