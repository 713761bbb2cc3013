#include "ringwalk/input/config/text.hpp"

#include <fmt/format.h>

#include <string_view>

#include "ringwalk/error.hpp"
#include "ringwalk/input/table/bytes.hpp"

namespace ringwalk::config {
namespace {

void check_line(std::string_view line, const std::string& place) {
  if (table::has_control_bytes(line)) {
    throw InputError(place + ": holds binary data; a config is a text file in YAML");
  }
  if (line.starts_with("```")) throw InputError(place + ": is a Markdown fence; remove the line");
  const std::string_view code = line.substr(0, line.find('#'));
  if (code.find(":\u00A0") != std::string_view::npos || code.find("\u00A0") < code.find(':') ||
      code.ends_with("\u00A0")) {
    throw InputError(place + ": has a no-break space, as from a web page; type a plain space");
  }
  const std::size_t start = line.find_first_not_of(" \t");
  if (start != std::string_view::npos && line[start] != '#' && line.find('\t') < start) {
    throw InputError(place + ": is indented with a tab, which YAML forbids; use spaces");
  }
}

}  // namespace

std::string read_bytes(const std::string& path) {
  return table::read_file(path, "config", largest_file);
}

std::string decode(std::string bytes, const std::string& name) {
  const auto plain = table::plain_text(std::move(bytes));
  if (!plain) throw InputError(name + ":1: is not readable text; save the config as UTF-8");

  std::string text;
  std::string_view rest = *plain;
  for (int number = 1; !rest.empty(); ++number) {
    std::string_view line = table::take_line(rest);
    check_line(line, fmt::format("{}:{}", name, number));
    // yaml-cpp stumbles over a tab at the end of a line or before a comment, where YAML allows it.
    line = line.substr(0, line.find_last_not_of(" \t") + 1);
    if (!line.empty() && line[line.find_first_not_of(" \t")] != '#') text += line;
    text += '\n';
  }
  return text;
}

}  // namespace ringwalk::config
