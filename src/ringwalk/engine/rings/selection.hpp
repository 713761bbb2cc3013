// The rings that each rank has asked for.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ringwalk/grid.hpp"
#include "ringwalk/parallel/ranks.hpp"

namespace ringwalk {

class Selection {
 public:
  /// All rings, on every rank.
  Selection(const Grid& grid, const Ranks& world);
  /// Collective. Throws InputError on all ranks if any names a ring twice, or one that is not
  /// there.
  Selection(const Grid& grid, const Ranks& world, std::span<const std::int64_t> rings);

  /// The number of pixels of one map that this rank gets.
  [[nodiscard]] std::int64_t pixels() const { return pixels_; }
  /// Where this rank's array has a ring's first pixel, or −1.
  [[nodiscard]] std::int64_t offset(std::int64_t ring) const { return offsets_[ring]; }
  /// The other ranks that want a ring.
  [[nodiscard]] const std::vector<int>& others(std::int64_t ring) const {
    return others_[others_.size() == 1 ? 0 : ring];
  }

 private:
  std::int64_t pixels_ = 0;
  std::vector<std::int64_t> offsets_;
  std::vector<std::vector<int>> others_;  // a single list serves all rings
};

}  // namespace ringwalk
