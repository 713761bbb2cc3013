// The lists of numbers that tables become in a resolved config. yaml-cpp takes seconds over a
// million of them, so they are read and written here, around it.
#pragma once

#include <cstddef>
#include <map>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace ringwalk::config {

inline constexpr std::string_view number_list_opening = "values: [";

/// By the offset of their opening bracket.
using NumberLists = std::map<std::size_t, std::vector<double>>;

/// The text with each `values: [1, 2.5, ...]` emptied into `lists`, and its lines where they were.
/// A list with any other spelling in it stays.
std::string lift_number_lists(std::string_view text, NumberLists& lists);

/// The shortest spelling that gives the same double again, in any YAML reader.
std::string spell_number(double value);
/// The same, with commas between.
std::string spell_numbers(std::span<const double> values);

}  // namespace ringwalk::config
