// The search for the line that names a list's columns, and for the layout that its rows bear out.
#include <fmt/format.h>

#include <algorithm>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "ringwalk/error.hpp"
#include "ringwalk/input/mesh/names.hpp"
#include "ringwalk/input/stations/angles.hpp"
#include "ringwalk/input/stations/layout.hpp"
#include "ringwalk/input/table/bytes.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::mesh {
namespace {

using table::Cells;
using table::Line;
using table::Lines;
using table::Names;
using Holds = ListLayout::Holds;

bool asks_by_number(const MeshRequest& request) {
  return table::is_number(request.lat_name.value_or("")) &&
         table::is_number(request.lon_name.value_or(""));
}

Names numbers_for_names(std::size_t count) {
  Names names(count);
  for (std::size_t i = 0; i < count; ++i) names[i] = std::to_string(i + 1);
  return names;
}

// Nothing unless the names tell the coordinates.
std::optional<ListLayout> layout_named(Names names, char separator, const MeshRequest& request) {
  if (names.size() < 2 || names.size() > limits::table_columns) return std::nullopt;
  std::vector<Coordinates> sets = coordinate_sets(list_variables(names, 0), request);
  if (sets.empty()) return std::nullopt;
  return ListLayout{separator, std::move(names), std::move(sets)};
}

bool has_labels(Lines rows, const ListLayout& layout) {
  return !rows.empty() && std::ranges::all_of(rows, [&](const Line& row) {
    const Cells cells = table::cells_of(row, layout.separator);
    // A separator at the end of the rows is no label, but a later row may lack its last value.
    return cells.size() == layout.names.size() + 1 &&
           (!cells.back().empty() || &row != rows.data()) &&
           cells[0].find_first_not_of("0123456789") == std::string_view::npos &&
           (&row != rows.data() || cells[0] == "0" || cells[0] == "1");
  });
}

// By the rows that have one cell for each name; empty if none has.
std::vector<bool> numeric_columns(Lines rows, const ListLayout& layout) {
  std::vector<Cells> whole;
  for (const Line& row : rows) {
    Cells cells = table::cells_of(row, ' ');
    if (layout.labels && !cells.empty()) cells.erase(cells.begin());
    if (cells.size() == layout.names.size()) whole.push_back(std::move(cells));
  }
  std::vector<bool> numeric(whole.empty() ? 0 : layout.names.size());
  const auto is_word = [](std::string_view cell) { return !to_angle(cell); };
  for (std::size_t i = 0; i < numeric.size(); ++i) numeric[i] = !mostly(whole, i, is_word);
  return numeric;
}

std::ptrdiff_t count_rows(Lines rows, const ListLayout& layout, Holds holds) {
  return std::ranges::count_if(rows, [&](const Line& row) { return layout.judge(row) == holds; });
}

// Whether a short row, which is not aligned at all, has a coordinate in the column of its name.
bool swallows_coordinate(const Line& row, const ListLayout& aligned, const ListLayout& loose) {
  const Cells words = table::cells_of(row, ' ');
  if (words.size() != loose.names.size() || loose.judge(row) != Holds::point) return false;
  const char* const first = words[std::min(loose.sets[0].lat, loose.sets[0].lon)].data();
  return std::ranges::any_of(aligned.cells_in(row), [&](std::string_view cell) {
    return cell.data() < first && first < cell.data() + cell.size() &&
           (aligned.judge(row) == Holds::gap ||
            std::string_view(cell.data(), first).ends_with("  "));
  });
}

// The columns by their places, unless the order of each row's words explains more of the rows.
ListLayout between_blanks(ListLayout loose, std::optional<std::string_view> header, Lines rows,
                          const MeshRequest& request) {
  const std::vector<Line> sample = spread_sample(rows);
  loose.numeric = numeric_columns(sample, loose);
  std::optional<ListLayout> best;
  std::ptrdiff_t least_junk = count_rows(sample, loose, Holds::junk) + 1;
  for (Alignment& alignment : alignments(rows, header, loose.names.size())) {
    const Names names = !alignment.names.empty() ? alignment.names
                        : header                 ? loose.names
                                                 : numbers_for_names(alignment.starts.size());
    std::optional<ListLayout> aligned = layout_named(names, ' ', request);
    if (!aligned) continue;
    aligned->alignment = std::move(alignment);
    const std::ptrdiff_t junk = count_rows(sample, *aligned, Holds::junk);
    const auto is_loose = [&](const Line& row) {
      return swallows_coordinate(row, *aligned, loose);
    };
    if (junk >= least_junk || count_rows(sample, *aligned, Holds::point) == 0 ||
        std::ranges::any_of(sample, is_loose)) {
      continue;
    }
    best = std::move(aligned);
    least_junk = junk;
  }
  return best ? *best : loose;
}

bool is_rule(const Line& line) { return table::trimmed(line.text, "-=+|:;, \t").empty(); }

// Joins a line of units to the names, if it is one.
bool take_units(const Line& line, ListLayout& layout) {
  const Cells cells =
      layout.alignment ? layout.cells_in(line) : table::split(line.text, layout.separator);
  const auto is_unit = [&](std::size_t i) {
    return i < cells.size() && unit_in(cells[i]) && !to_angle(cells[i]);
  };
  const auto [lat, lon] = layout.sets[0];
  if (!is_unit(lat) || !is_unit(lon)) return false;
  for (const std::size_t i : {lat, lon}) layout.names[i] += fmt::format(" ({})", cells[i]);
  return true;
}

// If the first line names the coordinates, or is the first row of a list that is read by number.
std::optional<List> list_from(Lines lines, char separator, const MeshRequest& request,
                              std::size_t most_rows) {
  const bool numbered = asks_by_number(request);
  if (numbered && table::is_comment(lines[0])) return std::nullopt;
  std::optional<ListLayout> layout =
      layout_named(numbered ? numbers_for_names(table::cells_of(lines[0], separator).size())
                            : table::names_in(lines[0], separator),
                   separator, request);
  if (!layout) return std::nullopt;

  std::vector<Line> rows;
  std::optional<Line> units;
  for (const Line& line : lines.subspan(numbered ? 0 : 1)) {
    if (rows.size() == most_rows) break;
    if (table::is_comment(line) || (rows.empty() && is_rule(line))) continue;
    if (rows.empty() && !units && !numbered && unit_in(line.text) &&
        layout->judge(line) != Holds::point) {
      units = line;
    } else {
      rows.push_back(line);
    }
  }
  const auto settle = [&](ListLayout own) {
    own.labels = !numbered && has_labels(rows, own);
    if (separator != ' ') return own;
    const auto header = numbered ? std::nullopt : std::optional(lines[0].text);
    return between_blanks(std::move(own), header, rows, request);
  };
  ListLayout settled = settle(*layout);
  if (units && !take_units(*units, settled)) {
    rows.insert(rows.begin(), *units);
    settled = settle(*layout);
  }
  if (numbered && (rows.empty() || settled.judge(rows[0]) != Holds::point)) return std::nullopt;
  return List{request.path, std::move(settled), std::move(rows)};
}

struct ListStart {
  std::size_t line;
  char separator;
};

// A title may speak of latitudes too, so the header is the line that most rows bear out. Of equals
// it is the last, as comments come before it.
std::optional<ListStart> find_start(Lines lines, const MeshRequest& request) {
  constexpr std::size_t rows_tried = 20;
  constexpr std::size_t most_lines = 10'000;
  std::size_t plain_lines_left = 2000;
  const std::size_t opening = std::min(table::sample_of(lines).size(), most_lines);
  lines = lines.first(std::min(lines.size(), opening + rows_tried));
  std::optional<ListStart> start;
  std::optional<ListLayout> best;
  std::ptrdiff_t most_sound = -1;
  for (std::size_t at = 0; at < opening && plain_lines_left > 0; ++at) {
    const bool comment = table::is_comment(lines[at]);
    if (best && !comment && (asks_by_number(request) || best->judge(lines[at]) == Holds::point))
      break;
    plain_lines_left -= comment ? 0 : 1;
    for (const char separator : {' ', ',', '\t', '|', ';'}) {
      const std::optional<List> list = list_from(lines.subspan(at), separator, request, rows_tried);
      if (!list) continue;
      const std::ptrdiff_t sound =
          std::ssize(list->rows) - count_rows(list->rows, list->layout, Holds::junk);
      if (sound < most_sound) continue;
      start = {at, separator};
      best = list->layout;
      most_sound = sound;
    }
  }
  return start;
}

// Without a header, the rows above the first point may be stations that lack their coordinates.
void take_gaps_above(Lines above, List& list) {
  std::vector<Line> gaps;
  for (; !above.empty(); above = above.first(above.size() - 1)) {
    const Line& line = above.back();
    if (table::is_comment(line)) continue;
    if (is_rule(line) || list.layout.judge(line) != Holds::gap) break;
    const Cells cells = list.layout.cells_in(line);
    if (std::ssize(cells) - std::ranges::count(cells, "") < 2) {
      list.notices.push_back(fmt::format(
          "{}:{} is taken for a title; if it is a point without coordinates, write NA for them",
          list.path, line.number));
      break;
    }
    gaps.push_back(line);
  }
  list.rows.insert(list.rows.begin(), gaps.rbegin(), gaps.rend());
}

// The names that weather services use in German and in Spanish, Italian and the like.
const char* foreign_axis(const std::string& name) {
  const std::string lower = table::lower_case(name);
  if (table::has_part(lower, {"breite", "latitud"})) return "latitude";
  if (table::has_part(lower, {"laenge", "l\u00E4nge", "l\xE4nge", "longitud"})) return "longitude";
  return nullptr;
}

}  // namespace

std::vector<Variable> list_variables(const Names& names, std::int64_t rows) {
  std::vector<Variable> variables;
  variables.reserve(names.size());
  for (const std::string& name : names)
    variables.push_back({name, {{"point", rows}}, sizeof(double)});
  // Beside plainer names, Breite and Länge are a width and a length.
  if (std::ranges::none_of(names, foreign_axis) || !coordinate_sets(variables, {}).empty())
    return variables;
  for (Variable& variable : variables) {
    if (const char* axis = foreign_axis(variable.name)) variable.texts["long_name"] = axis;
  }
  return variables;
}

List find_list(Lines lines, const MeshRequest& request) {
  if (const std::optional<ListStart> start = find_start(lines, request)) {
    if (auto list =
            list_from(lines.subspan(start->line), start->separator, request, lines.size())) {
      if (asks_by_number(request)) take_gaps_above(lines.first(start->line), *list);
      for (const Line& row : spread_sample(list->rows))
        list->sample.emplace_back(list->layout.cells_in(row)).resize(list->layout.names.size());
      return std::move(*list);
    }
  }
  const auto first = std::ranges::find_if_not(lines, table::is_comment);
  throw InputError(fmt::format(
      "{}: no header names {}; add one such as 'name,lat,lon', or set lat_name and lon_name to the "
      "names of two columns, or their numbers from 1{}",
      request.path,
      request.lat_name || request.lon_name ? "the columns of lat_name and lon_name"
                                           : "a latitude and a longitude",
      first == lines.end() ? "" : fmt::format("; the first line is '{:.200}'", first->text)));
}

}  // namespace ringwalk::mesh
