// A continuous field of normals, blended from independent ones on a lattice of triangles.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>
#include <cstdint>
#include <span>

#include "ringwalk/kernels/noise.hpp"

namespace ringwalk {

/// As many points as a ComplexLanes has normals.
inline constexpr int cell_points = 2 * lane_count;

/// Where they lie, in units of the lattice's spacing.
struct alignas(64) LatticeCell {
  std::array<double, cell_points> row{};
  std::array<double, cell_points> column{};
};

/// The three nodes around a point, and its barycentric weights.
struct Triangle {
  Triangle(double row, double column) {
    const auto r = static_cast<std::int64_t>(row);
    const auto c = static_cast<std::int64_t>(column);
    const double down = row - static_cast<double>(r);
    const double east = column - static_cast<double>(c);
    nodes = {{{r, c}, {east > down ? r : r + 1, east > down ? c + 1 : c}, {r + 1, c + 1}}};
    weights = {1 - std::max(down, east), std::abs(down - east), std::min(down, east)};
  }

  /// The standard deviation of the blend.
  [[nodiscard]] double deviation() const {
    return std::sqrt(weights[0] * weights[0] + weights[1] * weights[1] + weights[2] * weights[2]);
  }

  std::array<std::array<std::int64_t, 2>, 3> nodes{};  ///< row and column
  std::array<double, 3> weights{};
};

/// For each draw, whose index names a cell: the Triangle's blend at the cell's points. A node's
/// normal comes from Philox4x32-8 at the counter (column mod `columns`, row, sample).
void draw_blends(std::uint64_t key, std::span<const Draw> draws, const LatticeCell* cells,
                 std::int64_t columns, ComplexLanes* blends);

}  // namespace ringwalk
