#include "ringwalk/model/grid/nested.hpp"

#include <bit>

namespace ringwalk {
namespace {

// Bit i of a number below 2^16 moves to bit 2i.
std::uint32_t spread_bits(std::uint32_t x) {
  x = (x | x << 8) & 0x00ff00ff;
  x = (x | x << 4) & 0x0f0f0f0f;
  x = (x | x << 2) & 0x33333333;
  return (x | x << 1) & 0x55555555;
}

}  // namespace

bool has_nested_order(const Grid& grid) {
  return grid.kind() == Grid::Kind::healpix &&
         std::has_single_bit(static_cast<std::uint64_t>(grid.longest_ring()));
}

// The sphere has 12 faces, in three rows of four. On a face, x runs north-east and y north-west
// from its southern corner, so that along a ring x rises as y falls.
void nested_indices(const Grid& grid, std::int64_t ring, std::span<std::int64_t> indices) {
  const auto nside = static_cast<int>(grid.longest_ring() / 4);
  const int level = std::countr_zero(static_cast<unsigned>(nside));
  const auto index = [level](int face, int x, int y) {
    return (std::int64_t{face} << 2 * level) + (spread_bits(x) | spread_bits(y) << 1);
  };

  if (const auto quarter = static_cast<int>(grid.rings()[ring].size / 4); quarter < nside) {
    const bool north = ring < nside;
    const int least = north ? nside - quarter : 0;
    for (int column = 0; column < 4; ++column) {
      for (int k = 0; k < quarter; ++k) {
        indices[column * quarter + k] =
            index(north ? column : 8 + column, least + k, least + quarter - 1 - k);
      }
    }
    return;
  }

  // Between the caps, the axes of face 4 extend over all faces: their high bits tell which it is.
  const int sum = 3 * nside - 2 - static_cast<int>(ring);
  const int first_x = (sum + (grid.rings()[ring].shifted ? 1 : 0)) / 2;
  for (int pixel = 0; pixel < 4 * nside; ++pixel) {
    const int x = first_x + pixel;
    const int y = sum - x;
    const int row = 1 - (x >> level) - (y >> level);
    const int column = ((x >> level) - (y >> level)) / 2 % 4;
    indices[pixel] = index(4 * row + column, x & (nside - 1), y & (nside - 1));
  }
}

}  // namespace ringwalk
