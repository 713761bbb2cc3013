// The ring pairs of a grid, in the tiles that the harmonic sum works on.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ringwalk/kernels/legendre_sum.hpp"
#include "ringwalk/plan/ring_plan.hpp"
#include "ringwalk/range.hpp"

namespace ringwalk {

struct PairTile {
  Tile lanes;  ///< those without a ring pair repeat the last
  TileArray log2_sine;
  TileArray cosecant;
  TileArray cosecant_squared;
  Range pairs;
  std::int64_t
      highest_mode;  ///< above it, λ_lm is below 1e-17 on all its ring pairs, for all l ≤ lmax

  [[nodiscard]] SinePower sine_power(std::int64_t m) const;
};

/// No tile crosses a multiple of tile_width, so any blocks that start there have the same tiles.
std::vector<PairTile> tiles_of(std::span<const RingPair> pairs, std::int64_t lmax);

/// A plan without walks, cut down to the tiles that hold a ring whose entry in `wanted` is not 0.
/// The tiles stay whole, so those rings keep their bits.
RingPlan on_wanted_tiles(RingPlan plan, std::span<const double> wanted);

}  // namespace ringwalk
