#include "ringwalk/input/config/number_lists.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <cmath>

namespace ringwalk::config {
namespace {

// Reads up to the closing bracket, where it leaves `text`. A comma needs a blank after it, or it
// might be a decimal one. Returns nothing if the list is not plain.
std::vector<double> take_numbers(std::string_view& text) {
  const auto skip_blanks = [&] {
    const std::size_t count = std::min(text.find_first_not_of(" \n"), text.size());
    text.remove_prefix(count);
    return count > 0;
  };
  std::vector<double> numbers;
  skip_blanks();
  do {
    double value = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), value);
    if (error != std::errc() || !std::isfinite(value)) break;
    numbers.push_back(value);
    text.remove_prefix(end - text.data());
    skip_blanks();
    if (text.starts_with(']')) return numbers;
    if (!text.starts_with(',')) break;
    text.remove_prefix(1);
  } while (skip_blanks());
  return {};
}

}  // namespace

std::string lift_number_lists(std::string_view text, NumberLists& lists) {
  std::string lifted;
  for (std::size_t at = 0; (at = text.find(number_list_opening)) != std::string_view::npos;) {
    lifted += text.substr(0, at + number_list_opening.size());
    text.remove_prefix(at + number_list_opening.size());
    std::string_view after = text;
    std::vector<double> numbers = take_numbers(after);
    if (numbers.empty()) continue;
    lists[lifted.size() - 1] = std::move(numbers);
    lifted.append(std::count(text.data(), after.data(), '\n'), '\n');
    text = after;
  }
  return lifted.append(text);
}

std::string spell_number(double value) {
  std::string text = fmt::format("{}", value + 0.0);
  // YAML 1.1 readers take 1e-05 for a word unless it has a point.
  const std::size_t exponent = text.find('e');
  if (exponent != std::string::npos && text.find('.') == std::string::npos)
    text.insert(exponent, ".0");
  return text;
}

std::string spell_numbers(std::span<const double> values) {
  std::string text;
  for (const double value : values)
    text.append(text.empty() ? "" : ", ").append(spell_number(value));
  return text;
}

}  // namespace ringwalk::config
