// The columns of a list that is aligned with blanks, in which a cell may be empty or hold blanks.
#pragma once

#include <cstddef>
#include <optional>
#include <string_view>
#include <vector>

#include "ringwalk/input/table/lines.hpp"

namespace ringwalk::mesh {

struct Alignment {
  bool in_bytes;                    ///< as C's printf pads, or else in characters of UTF-8
  std::vector<std::size_t> starts;  ///< of the columns, each of which runs to the next
  table::Names names{};             ///< if their places in the header have told them

  [[nodiscard]] table::Cells cells_in(std::string_view line) const;
};

/// The ways in which the rows may be aligned, the likeliest first. A `header` comes with the
/// number of its names. The rows hold no comments.
std::vector<Alignment> alignments(table::Lines rows, std::optional<std::string_view> header,
                                  std::size_t names);

}  // namespace ringwalk::mesh
