// Where one rank's points lie on a hidden grid, and which of its pixels they need. Plain logic.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <vector>

#include "ringwalk/plan/hidden_grid.hpp"
#include "ringwalk/range.hpp"

namespace ringwalk {

struct Placement {
  /// The position of a point, whose ring is negative if it is masked.
  using Locate = std::function<HiddenGrid::Position(std::int64_t)>;

  Placement() = default;
  Placement(const HiddenGrid& hidden, std::int64_t count, const Locate& locate);

  /// A *belt* holds the points beyond so many consecutive rings. They are interpolated together,
  /// from west to east, so that neighbours find their pixels in the cache.
  static int belt_rings(const HiddenGrid& hidden) { return hidden.stencil.taps == 4 ? 8 : 16; }

  [[nodiscard]] std::int64_t belts() const { return std::ssize(belt_starts) - 1; }
  [[nodiscard]] std::span<const Spot> belt(std::int64_t index) const {
    return {spots.data() + belt_starts[index], spots.data() + belt_starts[index + 1]};
  }

  /// For each ring of the hidden grid: 1 if a point needs it, and otherwise 0.
  [[nodiscard]] std::vector<double> wanted_rings(const HiddenGrid& hidden) const;

  /// Columns count from this pixel of a ring, and run on past the end of the circle.
  std::int64_t origin = 0;
  std::vector<Range> arcs;  ///< the columns that are needed of each row
  std::vector<Spot> spots;  ///< their rows count from the first of their belt
  std::vector<std::int64_t> belt_starts{0};
};

}  // namespace ringwalk
