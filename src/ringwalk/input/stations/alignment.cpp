// A gutter is a place that is blank in every row, and a block is what lies between two gutters. A
// column is one block, or several if its cells hold blanks that happen to line up.
#include "ringwalk/input/stations/alignment.hpp"

#include <algorithm>
#include <string>
#include <utility>

#include "ringwalk/input/mesh/names.hpp"
#include "ringwalk/input/stations/angles.hpp"
#include "ringwalk/input/table/bytes.hpp"
#include "ringwalk/limits.hpp"

namespace ringwalk::mesh {
namespace {

using table::Lines;

bool takes_a_place(char c, bool in_bytes) {
  return in_bytes || (static_cast<unsigned char>(c) & 0xC0U) != 0x80;
}

// One character for each place of the line.
std::string places_of(std::string_view line, bool in_bytes) {
  std::string places(line);
  if (!in_bytes) std::erase_if(places, [](char c) { return !takes_a_place(c, false); });
  return places;
}

struct Block {
  std::size_t start, end;
  bool words = false;         // in most of its cells
  bool has_empty = false;     // cells
  bool may_continue = false;  // whether each of its cells follows words, after one blank
  bool continues = false;     // whether those differ in length too, as names do and codes do not
  std::string name{};

  [[nodiscard]] bool follows(const Block& before) const { return start == before.end + 1; }
};

std::vector<Block> runs_in(std::string_view places) {
  std::vector<Block> runs;
  for (std::size_t at = 0; (at = places.find_first_not_of(' ', at)) != std::string_view::npos;) {
    const std::size_t end = std::min(places.find(' ', at), places.size());
    runs.push_back({std::exchange(at, end), end});
  }
  return runs;
}

Alignment alignment_of(const std::vector<Block>& columns, bool in_bytes) {
  Alignment alignment{in_bytes, {}};
  for (const Block& column : columns) alignment.starts.push_back(column.start);
  return alignment;
}

void describe_blocks(std::vector<Block>& blocks, Lines rows, bool in_bytes) {
  struct Tally {
    std::size_t filled = 0, words = 0, to_the_end = 0, after_one_blank = 0;
  };
  std::vector<Tally> tallies(blocks.size());
  const Alignment alignment = alignment_of(blocks, in_bytes);
  for (const table::Line& row : rows) {
    const std::string places = places_of(row.text, in_bytes);
    const table::Cells cells = alignment.cells_in(row.text);
    const auto is_taken = [&](std::size_t at) { return at < places.size() && places[at] != ' '; };
    for (std::size_t i = 0; i < blocks.size() && blocks[i].start < places.size(); ++i) {
      if (cells[i].empty()) continue;
      ++tallies[i].filled;
      tallies[i].words += marks_no_value(cells[i]) || to_angle(cells[i]) ? 0 : 1;
      tallies[i].to_the_end += is_taken(blocks[i].end - 1) ? 1 : 0;
      tallies[i].after_one_blank +=
          is_taken(blocks[i].start) && is_taken(blocks[i].start - 2) ? 1 : 0;
    }
  }
  for (std::size_t i = 0; i < blocks.size(); ++i) {
    const Tally& own = tallies[i];
    blocks[i].words = 2 * own.words > own.filled;
    blocks[i].has_empty = own.filled < rows.size();
    if (i == 0) continue;
    const Block& before = blocks[i - 1];
    // Only the longer names run on.
    blocks[i].may_continue = (before.words || before.may_continue) && blocks[i].has_empty &&
                             own.filled > 0 && own.after_one_blank == own.filled;
    blocks[i].continues =
        blocks[i].may_continue &&
        (before.continues || (before.words && tallies[i - 1].to_the_end < tallies[i - 1].filled));
  }
}

std::vector<Block> blocks_of(Lines rows, bool in_bytes) {
  std::string taken;
  for (const table::Line& row : rows) {
    if (row.text.find('\t') != std::string_view::npos) return {};
    const std::string places = places_of(row.text, in_bytes);
    if (places.size() > taken.size()) taken.resize(places.size(), ' ');
    for (std::size_t i = 0; i < places.size(); ++i) taken[i] = places[i] == ' ' ? taken[i] : 'x';
  }
  std::vector<Block> blocks = runs_in(taken);
  if (blocks.size() > limits::table_columns) return {};
  describe_blocks(blocks, rows.first(std::min<std::size_t>(rows.size(), 1000)), in_bytes);
  return blocks;
}

// Such as the N of "Lat N", and the (deg) of "Lat (deg)".
bool qualifies_name(std::string_view word) {
  return word.find_first_of("[(") == 0 || unit_in(word) ||
         hemisphere_in(word, Axis::latitude) != 0 || hemisphere_in(word, Axis::longitude) != 0;
}

// Gives each word of the header to the blocks below it, which become one. A word above no block is
// a column that is empty. Returns whether the header is aligned with the rows.
bool place_names(std::vector<Block>& blocks, const std::string& header, bool in_bytes) {
  const table::Cells words = table::split(header, ' ');
  const std::vector<Block> places = runs_in(places_of(header, in_bytes));
  if (words.size() != places.size()) return false;
  std::ptrdiff_t last_named = 0;
  for (std::size_t i = 0; i < words.size(); ++i) {
    const Block& word = places[i];
    const bool runs_on = i > 0 && word.follows(places[i - 1]);
    const auto first = std::ranges::upper_bound(blocks, word.start, {}, &Block::end);
    const auto end = std::ranges::lower_bound(first, blocks.end(), word.end, {}, &Block::start);
    if (first == end && runs_on && qualifies_name(words[i])) {
      blocks[last_named].name.append(" ").append(words[i]);
      continue;
    }
    last_named = first - blocks.begin();
    if (first == end) {
      const std::size_t at = first == blocks.end() ? word.end : first->start;
      blocks.insert(first, {at, word.start, true, true, false, false, std::string(words[i])});
      continue;
    }
    for (auto next = first + 1; next < end; ++next) {
      if (!first->words && !next->follows(next[-1])) return false;
    }
    if (!first->name.empty()) {
      if (!runs_on || (!first->words && stated_axis({std::string(words[i])}))) return false;
      first->name += ' ';
    }
    first->name += words[i];
    first->end = end[-1].end;
    blocks.erase(first + 1, end);
  }
  return true;
}

// What stands under no name is a part of a name, the minutes of an angle, or the labels of the
// rows. Returns whether each block of numbers has found its column.
bool join_unnamed(std::vector<Block>& blocks) {
  for (std::size_t i = 0; i < blocks.size();) {
    const Block& block = blocks[i];
    const bool to_left = i > 0 && block.follows(blocks[i - 1]);
    const bool to_right = i + 1 < blocks.size() && blocks[i + 1].follows(block);
    if ((block.words && !(to_left && block.may_continue)) || !block.name.empty() ||
        (i == 0 && !to_right)) {
      ++i;
      continue;
    }
    if (to_left ? to_right && blocks[i - 1].words && !block.may_continue : !to_right) return false;
    if (to_left) {
      blocks[i - 1].end = block.end;
    } else {
      blocks[i + 1].start = block.start;
    }
    blocks.erase(blocks.begin() + static_cast<std::ptrdiff_t>(i));
  }
  return true;
}

// Whether each row has one plain cell for each name, so that their order settles everything.
bool is_plain_table(const std::vector<Block>& blocks, std::size_t names) {
  const auto may_be_one_cell = [](const Block& a, const Block& b) {
    return a.words && b.follows(a);
  };
  return blocks.size() == names && std::ranges::none_of(blocks, &Block::has_empty) &&
         std::ranges::adjacent_find(blocks, may_be_one_cell) == blocks.end();
}

std::string without_comment_mark(std::string_view header) {
  const std::size_t start = std::min(header.find_first_not_of(" #%!"), header.size());
  return std::string(start, ' ').append(header.substr(start));
}

// Whether a name juts out of one side of a column that juts out of its other, as happens when a
// header was typed without regard to the rows.
bool is_askew(const std::vector<Block>& blocks, const std::string& header, bool in_bytes) {
  const auto staggered = [](const Block& a, const Block& b) {
    return a.start < b.start && b.start < a.end && a.end < b.end;
  };
  return std::ranges::any_of(runs_in(places_of(header, in_bytes)), [&](const Block& name) {
    return std::ranges::any_of(blocks, [&](const Block& block) {
      return staggered(name, block) || staggered(block, name);
    });
  });
}

std::optional<Alignment> by_places(std::vector<Block> blocks, const std::string& header,
                                   bool in_bytes) {
  // Names with single blanks between them stand above a column only by chance.
  if (table::trimmed(header).find("  ") == std::string_view::npos ||
      header.find('\t') != std::string::npos || !place_names(blocks, header, in_bytes) ||
      !join_unnamed(blocks)) {
    return std::nullopt;
  }
  Alignment alignment = alignment_of(blocks, in_bytes);
  for (const Block& block : blocks) alignment.names.push_back(block.name);
  return alignment;
}

}  // namespace

table::Cells Alignment::cells_in(std::string_view line) const {
  table::Cells cells;
  cells.reserve(starts.size());
  std::size_t at = 0;
  std::size_t place = 0;
  for (std::size_t i = 1; i <= starts.size(); ++i) {
    const std::size_t start = at;
    for (; at < line.size(); ++at) {
      if (!takes_a_place(line[at], in_bytes)) continue;
      if (i < starts.size() && place >= starts[i]) break;
      ++place;
    }
    cells.push_back(table::trimmed(line.substr(start, at - start), " \","));
  }
  return cells;
}

std::vector<Alignment> alignments(Lines rows, std::optional<std::string_view> header,
                                  std::size_t names) {
  const auto is_padded = [](const table::Line& row) {
    return row.text.find("  ") != std::string_view::npos;
  };
  const auto has_wide_characters = [](std::string_view line) {
    return !std::ranges::all_of(line, [](char c) { return takes_a_place(c, false); });
  };
  std::vector<Alignment> found;
  for (const bool in_bytes : {true, false}) {
    const std::vector<Block> blocks = blocks_of(rows, in_bytes);
    std::vector<Block> columns = blocks;
    std::erase_if(columns, [](const Block& block) { return block.continues; });
    if (header && columns.size() > names)
      std::erase_if(columns, [](const Block& block) { return block.may_continue; });
    if ((!header || columns.size() == names) && std::ranges::any_of(rows, is_padded))
      found.push_back(alignment_of(columns, in_bytes));
    if (header && !blocks.empty() && !is_plain_table(blocks, names)) {
      const std::string line = without_comment_mark(*header);
      if (auto placed = by_places(blocks, line, in_bytes)) {
        const bool askew = is_askew(columns, line, in_bytes);
        found.insert(askew ? found.end() : found.begin(), std::move(*placed));
      }
    }
    if (!has_wide_characters(header.value_or("")) &&
        std::ranges::none_of(rows, has_wide_characters, &table::Line::text)) {
      break;
    }
  }
  return found;
}

}  // namespace ringwalk::mesh
