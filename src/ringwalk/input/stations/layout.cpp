#include "ringwalk/input/stations/layout.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <string_view>
#include <utility>

#include "ringwalk/input/table/bytes.hpp"

namespace ringwalk::mesh {
namespace {

using table::Cells;

// The indices of the cells that may belong to the one before them.
std::vector<std::size_t> seams_in(const Cells& cells, auto&& belong_together) {
  std::vector<std::size_t> seams;
  for (std::size_t i = 1; i < cells.size(); ++i) {
    if (belong_together(cells[i - 1], cells[i])) seams.push_back(i);
  }
  return seams;
}

Cells joined_at(const Cells& cells, const std::vector<std::size_t>& seams) {
  Cells joined;
  for (std::size_t i = 0; i < cells.size(); ++i) {
    if (std::ranges::binary_search(seams, i)) {
      joined.back() = {joined.back().data(), cells[i].data() + cells[i].size()};
    } else {
      joined.push_back(cells[i]);
    }
  }
  return joined;
}

bool is_name_word(std::string_view cell) {
  return cell != "NA" && !to_angle(cell) && !is_compass_point(cell);
}

// How unlike the other rows this one would be, from column `start` on. Its coordinates count most.
std::size_t oddness(const Cells& cells, const ListLayout& layout, std::size_t start = 0) {
  std::size_t odd = 0;
  for (const auto& [i, most] : {std::pair(layout.sets[0].lat, 90), {layout.sets[0].lon, 360}}) {
    const std::optional<Angle> angle = to_angle(cells[i]);
    odd += (angle ? std::abs(angle->value) <= most : marks_no_value(cells[i])) ? 0 : cells.size();
  }
  for (std::size_t i = start; i < layout.numeric.size(); ++i)
    odd += marks_no_value(cells[i]) || to_angle(cells[i]).has_value() == layout.numeric[i] ? 0 : 1;
  return odd;
}

// Between blanks, "33.9 S" makes one cell, and so does "New York". Such a name may come before the
// coordinates or after them, and a row that could be read both ways keeps its excess of cells.
Cells with_words_joined(Cells cells, const ListLayout& layout) {
  constexpr std::size_t most_words = 32;
  const std::size_t wanted = layout.names.size();
  const auto letters =
      seams_in(cells, [](auto a, auto b) { return is_compass_point(b) && to_angle(a); });
  if (letters.size() <= cells.size() - wanted) cells = joined_at(cells, letters);
  const std::size_t excess = cells.size() - wanted;
  const auto seams =
      seams_in(cells, [](auto a, auto b) { return is_name_word(a) && is_name_word(b); });
  if (excess == 0 || excess > std::min(seams.size(), most_words)) return cells;

  Cells best;
  std::size_t least = std::numeric_limits<std::size_t>::max();
  bool tied = false;
  for (std::size_t from_left = 0; from_left <= excess; ++from_left) {
    std::vector<std::size_t> chosen = seams;
    chosen.erase(chosen.begin() + static_cast<std::ptrdiff_t>(from_left),
                 chosen.end() - static_cast<std::ptrdiff_t>(excess - from_left));
    Cells reading = joined_at(cells, chosen);
    const std::size_t odd = oddness(reading, layout);
    const std::size_t lat = layout.sets[0].lat;
    if (odd == least) tied = tied || reading[lat].data() != best[lat].data();
    if (odd >= least) continue;
    best = std::move(reading);
    least = odd;
    tied = false;
  }
  // The 7 of "Pier 7" would move the numbers along, at the price of one among later words.
  const auto ends = seams_in(best, [](auto a, auto b) {
    return is_name_word(a) && std::ranges::all_of(b, table::is_digit);
  });
  const bool moved = !ends.empty() && ends[0] <= std::min(layout.sets[0].lat, layout.sets[0].lon) &&
                     oddness(best, layout, ends[0] + 1) > 0;
  return tied || moved ? cells : best;
}

}  // namespace

Cells ListLayout::cells_in(const table::Line& row) const {
  if (alignment) return alignment->cells_in(row.text);
  const bool blanks = separator == ' ';
  Cells cells = blanks ? table::cells_of(row, ' ') : table::split(row.text, separator);
  if (labels && !cells.empty()) cells.erase(cells.begin());
  while (cells.size() > names.size() && cells.back().empty()) cells.pop_back();
  return blanks && cells.size() > names.size() ? with_words_joined(std::move(cells), *this) : cells;
}

bool ListLayout::is_shifted(const table::Line& row, const Cells& cells) const {
  if (alignment || cells.size() != numeric.size()) return false;
  const std::size_t last = std::max(sets[0].lat, sets[0].lon);
  const std::string_view start(row.text.data(), cells[last].data());
  if (start.find("   ") == std::string_view::npos && start.find("\t\t") == std::string_view::npos)
    return false;
  for (std::size_t i = last + 1; i + 1 < cells.size(); ++i) {
    if (numeric[i] && !numeric[i + 1] && is_name_word(cells[i]) && !marks_no_value(cells[i]))
      return true;
  }
  return false;
}

ListLayout::Holds ListLayout::judge(const table::Line& row) const {
  const Cells cells = cells_in(row);
  Holds best = Holds::junk;
  if (cells.size() != names.size() || is_shifted(row, cells)) return best;
  const auto judge_cell = [&](std::size_t i) {
    return marks_no_value(cells[i]) ? Holds::gap : to_angle(cells[i]) ? Holds::point : Holds::junk;
  };
  for (const Coordinates set : sets)
    best = std::min(best, std::max(judge_cell(set.lat), judge_cell(set.lon)));
  return best;
}

Cells List::cells_at(std::size_t row, std::size_t column) const {
  Cells cells = layout.cells_in(rows[row]);
  const std::size_t names = layout.names.size();
  const bool blanks = layout.separator == ' ';
  // A spreadsheet may leave out the empty cells that end a row.
  if (cells.size() > names || cells.size() <= (blanks ? names - 1 : column)) {
    refuse(row, fmt::format("has {} cells where the header has {}; mend the line, {}and put "
                            "quotes around a cell that holds the separator",
                            cells.size(), names, blanks ? "write NA in an empty cell, " : ""));
  }
  if (layout.is_shifted(rows[row], cells)) {
    refuse(row,
           "seems to have an empty cell, but the rows are not aligned; write NA in it, "
           "or align the columns with blanks");
  }
  cells.resize(names);
  return cells;
}

std::vector<table::Line> spread_sample(table::Lines rows) {
  constexpr std::size_t most = 400;
  std::vector<table::Line> sample;
  for (std::size_t i = 0; i < rows.size(); i += 1 + rows.size() / most) sample.push_back(rows[i]);
  return sample;
}

}  // namespace ringwalk::mesh
