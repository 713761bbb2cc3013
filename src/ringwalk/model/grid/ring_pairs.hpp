// The order in which a grid is walked: from the equator to both poles at once.
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "ringwalk/grid.hpp"

namespace ringwalk {

inline constexpr std::int64_t no_ring = -1;

/// One distance from the equator. Both hemispheres are walked to it, whether or not they have a
/// ring there, so that one filter serves both on any grid.
struct RingPair {
  double theta;                            ///< distance from the nearer pole, in radians
  std::array<std::int64_t, 2> ring_sizes;  ///< whole circles; a missing ring has its mirror's
  bool on_pole;                            ///< then theta is tiny, not 0
  std::array<std::int64_t, 2> rings;  ///< index of the northern and the southern ring, or no_ring
};

std::vector<RingPair> ring_pairs_of(const Grid& grid);

/// The pixels on the whole circles of all their rings.
std::int64_t pixels_on(const std::vector<RingPair>& pairs);

}  // namespace ringwalk
