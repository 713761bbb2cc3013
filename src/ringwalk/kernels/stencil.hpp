// Interpolation from evenly spaced rings to points.
#pragma once

#include <array>
#include <cstdint>
#include <span>
#include <vector>

namespace ringwalk {

/// The weights of `taps` nodes in a row, for a point that lies a fraction t of the way from the
/// node before the middle to the one after it. Each is a polynomial in t − ½.
struct Stencil {
  static constexpr int degree_of(int taps) { return taps == 4 ? 3 : taps == 8 ? 5 : 8; }

  [[nodiscard]] double weight(int tap, double t) const {
    double sum = 0;
    for (int n = degree_of(taps); n >= 0; --n) sum = sum * (t - 0.5) + coefficients[n * taps + tap];
    return sum;
  }

  int taps;                          ///< 4, 8 or 16
  std::vector<double> coefficients;  ///< (power, tap)
};

/// A point, and the first row and column of its stencil.
struct Spot {
  std::uint32_t point;
  std::uint32_t column : 24;
  std::uint32_t row : 8;
  std::int32_t down;  ///< t − ½, in units of 2⁻³²
  std::int32_t east;
};

/// Where one map's pixels come from, and where its points go.
struct StencilMap {
  std::array<const double*, 32> rows;
  double* out;
};

/// In each map, sets out[point] for each spot to its weighted sum over rows[row + i][column + j],
/// or adds that. The maps share the weights, and have `row_count` rows. It is quickest if the spots
/// run from west to east.
void interpolate(const Stencil& stencil, std::span<const Spot> spots,
                 std::span<const StencilMap> maps, std::size_t row_count, bool add);

}  // namespace ringwalk
