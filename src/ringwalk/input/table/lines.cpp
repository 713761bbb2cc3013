#include "ringwalk/input/table/lines.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ringwalk/error.hpp"
#include "ringwalk/input/table/bytes.hpp"
#include "ringwalk/input/table/heading.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::table {

void refuse_line(const std::string& path, const Line& line, std::string_view message) {
  throw InputError(fmt::format("{}:{}: {}", path, line.number, message));
}

std::vector<Line> lines_of(std::string& bytes, const std::string& path, std::size_t most) {
  auto text = plain_text(std::move(bytes));
  if (!text) throw InputError(path + ":1: is not readable text; save the table as UTF-8");
  bytes = std::move(*text);
  if (bytes.find('\xA0') != std::string::npos && !is_utf8(bytes))
    std::ranges::replace(bytes, '\xA0', ' ');
  for (const char* blank : {"\u00A0", "\u202F", "\u2009", "\f", "\x1A"}) {
    shorten_all(bytes, blank, " ");
  }
  shorten_all(bytes, "\u2212", "-");

  std::vector<Line> lines;
  std::string_view rest = bytes;
  for (int number = 1; !rest.empty() && lines.size() <= most; ++number) {
    const Line line{take_line(rest), number};
    if (line.text.empty()) continue;
    if (line.text.size() > limits::line_bytes) {
      refuse_line(path, line,
                  fmt::format("is longer than {} KiB, the limit for a line; write one for each row",
                              limits::line_bytes >> 10U));
    }
    if (has_control_bytes(line.text)) {
      refuse_line(path, line, "holds binary data; is it the right file?");
    }
    if (!trimmed(line.text, " \t,;|\"").empty()) lines.push_back(line);
  }
  return lines;
}

Lines sample_of(Lines lines) {
  std::size_t count = 0;
  for (std::size_t bytes = 0; count < lines.size() && bytes < 1 << 20; ++count) {
    bytes += lines[count].text.size() + 16;
  }
  return lines.first(count);
}

// A spreadsheet's #N/A or #DIV/0! is a cell, and to skip it would shift the rows below.
bool is_comment(const Line& line) {
  const std::string_view text = trimmed(line.text, " \t\"");
  if (text.empty() || is_digit(text[0])) return false;
  for (const char* failure : {"#N/A", "#DIV/0!", "#VALUE!", "#NUM!", "#REF!", "#NAME?"}) {
    if (text.starts_with(failure)) return false;
  }
  return text.find_first_of("#%!`") == 0 || text.starts_with("//");
}

Cells cells_of(const Line& line, char separator) {
  std::size_t remark = line.text.find('#', 1);
  if (remark != std::string_view::npos) {
    remark = std::min(line.text.find(" #"), line.text.find("\t#"));
  }
  return split(line.text.substr(0, remark), separator);
}

Cells filled_cells(const Line& line, char separator) {
  Cells cells = cells_of(line, separator);
  std::erase(cells, "");
  return cells;
}

Names names_in(const Line& line, char separator) {
  std::string_view text = line.text;
  if (is_comment(line)) text = trimmed(text.substr(text.find_first_not_of(" \t")), "#%!/ ");
  Names names;
  for (std::string_view cell : split(text, separator)) {
    cell = trimmed(cell, "#%! ");
    const std::string numbered = fmt::format("{}:", names.size() + 1);  // as in CLASS's 2:TT
    if (cell.starts_with(numbered)) cell.remove_prefix(numbered.size());
    const bool unit = separator == ' ' && !names.empty() && cell.find_first_of("[(") == 0;
    if (unit) {
      names.back() += fmt::format(" {}", cell);
    } else {
      names.emplace_back(cell);
    }
  }
  while (!names.empty() && names.back().empty()) names.pop_back();
  return names;
}

Names header_of(Lines above, std::size_t columns) {
  Names last;
  for (std::size_t i = above.size(); i-- > 0;) {
    for (const char separator : {';', '|', '\t', ',', ' '}) {
      Names names = names_in(above[i], separator);
      if (names.size() > columns) std::erase(names, "");
      if (names.size() != columns) continue;
      if (degree_column(names)) return names;
      if (i + 1 == above.size() && last.empty()) last = names;
    }
  }
  last.resize(columns);
  return last;
}

}  // namespace ringwalk::table
