#include "ringwalk/plan/hidden_grid.hpp"

#include <algorithm>
#include <cmath>
#include <vector>

namespace ringwalk {

Grid HiddenGrid::grid() const {
  if (!is_cap()) return Grid::equiangular(rings, nlon, true);
  std::vector<double> latitudes(rings);
  for (std::int64_t i = 0; i < rings; ++i)
    latitudes[i] = 90 - 180 * static_cast<double>(i) / static_cast<double>(intervals);
  return Grid::from_latitudes(latitudes, nlon);
}

HiddenGrid::Position HiddenGrid::position(double latitude, double longitude) const {
  double half_turns = (90 - std::clamp(latitude, -90.0, 90.0)) / 180;
  double turns = longitude / 360;
  if (pole) {
    const auto [x, y, z] = pole->seen(direction_of(latitude, longitude));
    half_turns = std::atan2(std::sqrt(x * x + y * y), z) / std::numbers::pi;
    turns = std::atan2(y, x) / (2 * std::numbers::pi);
  }
  const double column = (turns - std::floor(turns)) * static_cast<double>(nlon);
  return {half_turns * static_cast<double>(intervals),
          column < static_cast<double>(nlon) ? column : 0};
}

std::int64_t quick_ring_length(double least) {
  for (auto sixteenth = static_cast<std::int64_t>(std::ceil(least / 16));; ++sixteenth) {
    std::int64_t rest = std::max<std::int64_t>(sixteenth, 1);
    for (const int prime : {2, 3, 5}) {
      while (rest % prime == 0) rest /= prime;
    }
    if (rest == 1) return 16 * sixteenth;
  }
}

}  // namespace ringwalk
