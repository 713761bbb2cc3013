#include "ringwalk/input/config/scalars.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "ringwalk/input/config/hints.hpp"
#include "ringwalk/input/config/number_lists.hpp"
#include "ringwalk/input/table/bytes.hpp"

namespace ringwalk::config {
namespace {

using table::lower_case;

constexpr std::string_view digits = "0123456789";

[[noreturn]] void refuse(const Node& node, const std::string& name, std::string_view remedy) {
  std::string shown = fmt::format("{:.40}{}", node.text, node.text.size() > 40 ? "..." : "");
  std::ranges::replace(shown, '\n', ' ');
  node.refuse(fmt::format("{} is '{}'; {}", name, shown, remedy));
}

// The spelling that from_chars takes: no plus, no digit separators, and e for Fortran's d.
std::string plain_number(const Node& node, const std::string& name) {
  std::string text = lower_case(read_text(node, name));
  if (text.find(',') != std::string::npos) {
    refuse(node, name,
           "a comma is ambiguous in a number: write a decimal point, and no thousands separator");
  }
  text.erase(0, text.find_first_not_of(' '));
  text.erase(text.find_last_not_of(' ') + 1);
  table::shorten_all(text, "\u2212", "-");
  if (text.starts_with('+') && !text.starts_with("+-")) text.erase(0, 1);
  std::erase(text, '_');
  if (!text.starts_with("0x")) std::ranges::replace(text, 'd', 'e');
  return text;
}

template <class T>
bool parse(std::string_view text, T& value, auto... format) {
  const auto [end, error] = std::from_chars(text.begin(), text.end(), value, format...);
  return error == std::errc() && end == text.end();
}

// The digits of a decimal number with its point and exponent worked in; empty if it is not whole.
std::string whole_digits(const std::string& number) {
  const std::size_t e = std::min(number.find('e'), number.size());
  std::string text = number.substr(0, e);
  std::int64_t shift = 0;
  if (e < number.size() && !parse(number.substr(e + (number[e + 1] == '+' ? 2 : 1)), shift))
    return "";
  if (const std::size_t point = text.find('.'); point != std::string::npos) {
    text.erase(point, 1);
    shift = std::max<std::int64_t>(shift, -1000) - static_cast<std::int64_t>(text.size() - point);
  }
  for (; shift < 0 && text.size() > 1 && text.back() == '0'; ++shift) text.pop_back();
  if (text == "0") return text;
  return shift < 0 ? "" : text.append(std::min<std::size_t>(shift, 32), '0');
}

}  // namespace

std::string read_text(const Node& node, const std::string& name) {
  if (node.kind != Node::Kind::scalar || node.text.empty())
    node.refuse(name + " needs a single value");
  return node.text;
}

double read_real(Node& node, const std::string& name) {
  double value = 0;
  if (!parse(plain_number(node, name), value) || !std::isfinite(value)) {
    refuse(node, name, "write a finite number, such as 2.5 or 1e-4");
  }
  node.text = spell_number(value);
  return value + 0.0;
}

std::vector<double> read_reals(Node& node, const std::string& name) {
  if (node.kind != Node::Kind::list)
    node.refuse(name + " needs a list in brackets, such as [10, 0, 1]");
  std::vector<double> values;
  for (Node& item : node.children) values.push_back(read_real(item, "an item of " + name));
  return values;
}

std::uint64_t read_whole(Node& node, const std::string& name, std::uint64_t most) {
  const std::string text = plain_number(node, name);
  if (text.starts_with('-')) refuse(node, name, "it cannot be negative");
  const std::size_t point = text.find_first_not_of(digits);
  if (point <= 3 && text.substr(point) == ".000") {
    refuse(node, name, "the point may be a thousands separator; write the number without it");
  }
  const bool hexadecimal = text.starts_with("0x");
  const std::string whole = hexadecimal ? text.substr(2) : whole_digits(text);
  if (double ignored = 0;
      whole.empty() || !(hexadecimal || parse(text, ignored)) ||
      whole.find_first_not_of(hexadecimal ? "0123456789abcdef" : digits) != std::string::npos) {
    refuse(node, name, "write a whole number");
  }
  std::uint64_t value = 0;
  if (!parse(whole, value, hexadecimal ? 16 : 10) || value > most) {
    refuse(node, name, fmt::format("the limit is {}", most));
  }
  node.text = std::to_string(value);
  return value;
}

bool read_flag(Node& node, const std::string& name) {
  constexpr std::array<std::string_view, 10> words{"false", "true", "no", "yes", "off",
                                                   "on",    "n",    "y",  "0",   "1"};
  const auto* word = std::ranges::find(words, lower_case(read_text(node, name)));
  if (word == words.end()) refuse(node, name, "write true or false");
  const bool value = (word - words.begin()) % 2 == 1;
  node.text = words[value ? 1 : 0];
  return value;
}

std::size_t read_choice(Node& node, const std::string& name,
                        std::span<const std::string_view> choices) {
  const auto choice = std::ranges::find(choices, letters(read_text(node, name)), letters);
  if (choice == choices.end()) refuse(node, name, hint_for_choice(name, node.text, choices));
  node.text = *choice;
  return choice - choices.begin();
}

}  // namespace ringwalk::config
