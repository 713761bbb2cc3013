#include "ringwalk/input/table/columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>

#include "ringwalk/error.hpp"
#include "ringwalk/input/table/bytes.hpp"
#include "ringwalk/input/table/heading.hpp"
#include "ringwalk/input/table/trend.hpp"

namespace ringwalk::table {
namespace {

constexpr std::size_t columns_shown = 24;

std::string list_columns(const Sheet& sheet) {
  if (!sheet.is_headed()) {
    return fmt::format("no header names its columns, so give a number from 1 to {}",
                       sheet.names.size());
  }
  std::string list;
  for (std::size_t i = 0; i < std::min(sheet.names.size(), columns_shown); ++i) {
    list += fmt::format(", {} '{:.40}'", i + 1, sheet.names[i]);
  }
  return fmt::format("give the name or number of one of {}{}", list.substr(2),
                     sheet.names.size() > columns_shown ? ", ..." : "");
}

// One who counts the columns may or may not count the labels that start the lines.
std::vector<std::size_t> numbered_columns(const Sheet& sheet, std::size_t number,
                                          DegreeColumn degrees) {
  std::vector<std::size_t> found;
  if (number >= 1 && number <= sheet.names.size()) found.push_back(number - 1);
  if (!sheet.labels_left_out || !sheet.is_headed()) return found;
  if (number >= 2 && number - 2 < sheet.names.size()) found.push_back(number - 2);
  if (found.size() == 2 && degrees) std::erase(found, *degrees);
  if (found.size() == 2) {
    throw InputError(fmt::format(
        "{}: column {} is '{:.40}', or '{:.40}' if the row labels count; give the name instead",
        sheet.path, number, sheet.names[found[0]], sheet.names[found[1]]));
  }
  return found;
}

// By the strictest likeness that finds any.
std::vector<std::size_t> named_columns(const Sheet& sheet, const std::string& wanted) {
  using Likeness = bool (*)(std::string_view, std::string_view);
  const Likeness exact = [](std::string_view a, std::string_view b) { return a == b; };
  const Likeness same_pair = [](std::string_view a, std::string_view b) {
    return !field_pair(a).empty() && field_pair(a) == field_pair(b);
  };
  std::vector<std::size_t> found;
  for (const Likeness alike : {exact, &same_name, same_pair}) {
    for (std::size_t i = 0; i < sheet.names.size(); ++i) {
      if (alike(sheet.names[i], wanted)) found.push_back(i);
    }
    if (!found.empty()) break;
  }
  return found;
}

std::size_t find_column(const Sheet& sheet, const std::string& wanted, DegreeColumn degrees) {
  if (sheet.names == std::vector{wanted}) return 0;  // which pandas calls 0
  std::size_t number = 0;
  const char* const end = wanted.data() + wanted.size();
  const std::vector<std::size_t> found = std::from_chars(wanted.data(), end, number).ptr == end
                                             ? numbered_columns(sheet, number, degrees)
                                             : named_columns(sheet, wanted);
  if (found.size() == 1) return found[0];
  throw InputError(fmt::format("{}: has {} column '{:.40}'; {}", sheet.path,
                               found.empty() ? "no" : "more than one", wanted,
                               list_columns(sheet)));
}

[[noreturn]] void ask_for_degrees(const Sheet& sheet, std::string_view doubt) {
  throw InputError(fmt::format(
      "{}: {}; set `l_column` to none if the rows count from l = 0, or else to the column of l: {}",
      sheet.path, doubt, list_columns(sheet)));
}

bool names_values(std::string_view name) {
  return !field_pair(name).empty() || quantity_in_name(name);
}

enum class Holds { degrees, values, either };

// By its numbers alone. Faulty l pass, so that they are refused rather than taken for C_l.
Holds judge_numbers(const Sheet& sheet, std::size_t column) {
  const bool text = sheet.format == Sheet::Format::text;
  const Trend trend = trend_of(sheet, column);
  if (trend.count < 2) return text ? Holds::degrees : Holds::values;
  if (trend.whole && !trend.alike) return Holds::degrees;
  const auto steps = static_cast<double>(trend.count - 1);
  if (trend.rising() && trend.last - trend.first >= steps / 2) {
    // So does the D_l of noise, from 0.
    return trend.first == 0 && trend_of(sheet, column + 1).rising() ? Holds::either
                                                                    : Holds::degrees;
  }
  // The l of a digitised curve are close, and not quite in order.
  if (static_cast<double>(trend.rises) > 0.75 * steps && trend.last >= 2) return Holds::either;
  const bool pair = text && column + 2 == sheet.names.size();
  return pair && trend.least >= 1 ? Holds::either : Holds::values;
}

// What is taken for the header of a text may be a title, such as "TT spectrum".
Holds judge_column(const Sheet& sheet, std::size_t column) {
  const Holds numbers = judge_numbers(sheet, column);
  if (!names_values(sheet.names[column])) return numbers;
  if (sheet.format != Sheet::Format::text || numbers != Holds::degrees) return Holds::values;
  const bool header = !field_pair(sheet.names[column + 1]).empty();
  if (!header) return Holds::degrees;
  return trend_of(sheet, column).rising() ? Holds::either : Holds::values;
}

// As after an index that no header names, or for the two edges of bins.
bool next_may_be_degrees(const Sheet& sheet, std::size_t column, const TableRequest& request) {
  if (column + 2 >= sheet.names.size() || names_values(sheet.names[column + 1])) return false;
  const Trend next = trend_of(sheet, column + 1);
  if (!next.steep || next.least < 0) return false;
  const bool after_count = trend_of(sheet, column).counts_rows();
  const bool enough =
      next.count >= (sheet.is_headed() || (after_count && next.consecutive) ? 3 : 8);
  if (after_count) return enough && (next.whole || next.first >= 1);
  return enough && next.whole && request.column != std::to_string(column + 2) &&
         request.column != sheet.names[column + 1];
}

void check_no_later_degrees(const Sheet& sheet, std::size_t first) {
  for (std::size_t column = first + 1; column < std::min(sheet.names.size(), columns_shown);
       ++column) {
    if (names_values(sheet.names[column]) || sheet.rows[column] != sheet.rows[first]) continue;
    const Trend trend = trend_of(sheet, column);
    if (trend.count >= 3 && trend.whole && trend.rising() && !trend.counts_from(0)) {
      ask_for_degrees(sheet, column_title(sheet, column) + " could be l");
    }
  }
}

// Where no name tells, it is the first column or none.
DegreeColumn guess_degrees(const Sheet& sheet, const TableRequest& request) {
  const std::size_t first = sheet.first_counts_rows ? 1 : 0;
  if (first + 1 >= sheet.names.size()) return std::nullopt;
  const std::string& name = sheet.names[first];
  const Holds holds = judge_column(sheet, first);
  if (holds == Holds::values) {
    check_no_later_degrees(sheet, first);
    return std::nullopt;
  }
  if (holds == Holds::either) {
    ask_for_degrees(sheet, column_title(sheet, first) + " could be l or a spectrum");
  }
  if ((first == 1 && !name.empty() && name != "V1") || next_may_be_degrees(sheet, first, request)) {
    ask_for_degrees(sheet, "either of the first two columns could be l");
  }
  const Trend trend = trend_of(sheet, first);
  if (names_counter(name) && (trend.counts_from(1) || same_name(name, "bin"))) {
    ask_for_degrees(sheet, column_title(sheet, first) + " could be l or only count the rows");
  }
  return first;
}

}  // namespace

DegreeColumn find_degrees(const Sheet& sheet, const TableRequest& request) {
  if (request.l_column) {
    if (lower_case(*request.l_column) == "none") return std::nullopt;
    return find_column(sheet, *request.l_column, std::nullopt);
  }
  if (const DegreeColumn named = degree_column(sheet.names)) return named;
  return guess_degrees(sheet, request);
}

std::vector<std::size_t> value_columns(const Sheet& sheet, DegreeColumn degrees) {
  const bool counter = sheet.first_counts_rows || names_counter(sheet.names[0]);
  std::vector<std::size_t> columns;
  for (std::size_t i = counter ? 1 : 0; i < sheet.names.size(); ++i) {
    if (i != degrees) columns.push_back(i);
  }
  if (columns.empty()) throw InputError(sheet.path + ": holds only l; add a column of values");
  return columns;
}

std::size_t choose_column(const Sheet& sheet, DegreeColumn degrees, const TableRequest& request) {
  if (request.column) {
    const std::size_t column = find_column(sheet, *request.column, degrees);
    if (column == degrees) {
      throw InputError(fmt::format(
          "{}: column '{}' is l itself, which counts as column {}; set `l_column` to none if it is "
          "not, or {}",
          sheet.path, *request.column, column + 1, list_columns(sheet)));
    }
    if (column == 0 && sheet.first_counts_rows) {
      throw InputError(fmt::format("{}: {} only counts the rows; {}", sheet.path,
                                   column_title(sheet, 0), list_columns(sheet)));
    }
    return column;
  }
  const std::vector<std::size_t> columns = value_columns(sheet, degrees);
  if (columns.size() == 1) return columns[0];
  if (sheet.format == Sheet::Format::npz) {
    throw InputError(
        fmt::format("{}: holds several arrays; as `column`, {}", sheet.path, list_columns(sheet)));
  }
  const auto next = degrees ? std::ranges::upper_bound(columns, *degrees) : columns.begin();
  if (next != columns.end()) return *next;
  const auto named = [&](std::size_t column) { return names_values(sheet.names[column]); };
  if (std::ranges::count_if(columns, named) == 1) return *std::ranges::find_if(columns, named);
  throw InputError(
      fmt::format("{}: no column follows l; as `column`, {}", sheet.path, list_columns(sheet)));
}

std::string column_title(const Sheet& sheet, std::size_t column) {
  const std::string& name = sheet.names[column];
  if (sheet.format == Sheet::Format::npz) return fmt::format("array '{:.40}'", name);
  return name.empty() ? fmt::format("column {}", column + 1)
                      : fmt::format("column {} '{:.40}'", column + 1, name);
}

}  // namespace ringwalk::table
