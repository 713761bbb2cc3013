// The steps of a grid, in the tiles that the harmonic sum works on.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ringwalk/kernels/legendre_sum.hpp"
#include "ringwalk/model/grid/steps.hpp"
#include "ringwalk/range.hpp"

namespace ringwalk {

struct StepTile {
  Tile lanes;  ///< those without a step repeat the last
  TileArray log2_sine;
  TileArray cosecant;
  TileArray cosecant_squared;
  Range steps;
  std::int64_t highest_mode;  ///< above it, λ_lm is below 1e-17 on all its steps, for all l ≤ lmax

  [[nodiscard]] SinePower sine_power(std::int64_t m) const;
};

/// No tile crosses a multiple of tile_steps, so any blocks that start there have the same tiles.
std::vector<StepTile> tiles_of(std::span<const Step> steps, std::int64_t lmax);

}  // namespace ringwalk
