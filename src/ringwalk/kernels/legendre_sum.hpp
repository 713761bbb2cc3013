// The inner loop of the harmonic sum g_m(θ) = Σ_l a_lm λ_lm(θ) (docs/method.md, "The harmonic
// sum").
#pragma once

#include <array>
#include <complex>
#include <cstdint>

#include "ringwalk/kernels/legendre_terms.hpp"

namespace ringwalk {

inline constexpr int tile_width = 24;
using TileArray = std::array<double, tile_width>;

/// Ring pairs that are summed together, one in each lane.
struct alignas(64) Tile {
  TileArray cosine;
  TileArray sine;
  TileArray z;  ///< cos²θ, or in a polar tile −sin²θ: whichever is small, and so has the digits
  bool polar;
};

/// sin^m θ as value · 2^(−scale_bits · scale), since it underflows from m of about a thousand.
struct alignas(64) SinePower {
  static constexpr int scale_bits = 1000;
  static constexpr int lowest_exponent = -700;  ///< of a value; a lower one is scaled up

  TileArray value;
  TileArray scale;
};

struct LegendreSum {
  LegendreTerms recurrence;
  const double* weights;  ///< (map, term, 4)
  std::int64_t weight_stride;
  std::int64_t maps;
  double* scratch;  ///< (map, 4, tile_width), on a cache line
  std::int64_t mode_stride;
};

/// Writes g_m of a tile's ring pairs to modes[(2 map + hemisphere) · mode_stride + ring pair], and
/// advances `power` from this m to the next.
void legendre_sum(const LegendreSum& sum, const Tile& tile, SinePower& power,
                  std::complex<double>* modes);

}  // namespace ringwalk
