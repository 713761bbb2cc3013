#include "ringwalk/model/grid/ring_pairs.hpp"

#include <algorithm>
#include <numbers>

namespace ringwalk {
namespace {

// Far below the shortest correlation length, yet with no underflow in θ^(2M−1).
constexpr double pole_theta = 1e-14;
// Rings that mirror each other to within the rounding of their latitudes form a pair.
constexpr double mirror_tolerance = 1e-13;

}  // namespace

std::vector<RingPair> ring_pairs_of(const Grid& grid) {
  std::vector<RingPair> singles;
  for (std::int64_t i = 0; i < std::ssize(grid.rings()); ++i) {
    const Ring& ring = grid.rings()[i];
    const bool south = ring.latitude < 0;
    const double theta = south ? std::numbers::pi - ring.colatitude : ring.colatitude;
    singles.push_back({std::clamp(theta, pole_theta, std::numbers::pi / 2),
                       {ring.circle, ring.circle},
                       ring.on_pole(),
                       {south ? no_ring : i, south ? i : no_ring}});
  }
  std::ranges::stable_sort(singles, std::greater{}, &RingPair::theta);

  std::vector<RingPair> pairs;
  for (const RingPair& single : singles) {
    const int side = single.rings[0] == no_ring ? 1 : 0;
    if (pairs.empty() || pairs.back().theta - single.theta > mirror_tolerance ||
        pairs.back().on_pole != single.on_pole || pairs.back().rings[side] != no_ring) {
      pairs.push_back(single);
    } else {
      pairs.back().rings[side] = single.rings[side];
      pairs.back().ring_sizes[side] = single.ring_sizes[side];
      if (side == 0) pairs.back().theta = single.theta;  // the more accurate of the two
    }
  }
  return pairs;
}

std::int64_t pixels_on(const std::vector<RingPair>& pairs) {
  std::int64_t pixels = 0;
  for (const RingPair& pair : pairs) {
    for (int side = 0; side < 2; ++side)
      pixels += pair.rings[side] == no_ring ? 0 : pair.ring_sizes[side];
  }
  return pixels;
}

}  // namespace ringwalk
