// The pairs of pixels whose covariance is checked.
#pragma once

#include <array>
#include <cstdint>
#include <string_view>
#include <vector>

#include "ringwalk/grid.hpp"
#include "ringwalk/model/grid/ring_pairs.hpp"

namespace ringwalk {

struct Pixel {
  std::int64_t ring;
  std::int64_t index;
  bool operator==(const Pixel&) const = default;
};

struct PixelPair {
  Pixel a;
  Pixel b;
  std::string_view region{};
};

/// Two places in a map, on any kind of grid.
using TwoPixels = std::array<std::int64_t, 2>;
TwoPixels places_of(const Grid& grid, const PixelPair& pair);
/// The way back, on a grid of rings.
Pixel pixel_at(const Grid& grid, std::int64_t place);

/// Pairs along the "equator" (or the ring nearest it), along a "meridian", and near the "poles":
/// all of them on a small grid, and on a large one some hundreds, from neighbours to antipodes.
std::vector<PixelPair> probe_pairs(const Grid& grid);

/// The first pixels of neighbouring rings: of all on a small grid, and on a large one of the
/// closest and of some all over the sphere.
std::vector<PixelPair> neighbour_pairs(const Grid& grid);

struct RingPlace {
  std::int64_t pair;
  int side;
};
/// Where each ring is found among the ring pairs.
std::vector<RingPlace> ring_places(const std::vector<RingPair>& pairs);

/// In radians.
double longitude_between(const Grid& grid, const PixelPair& pair);
double angle_between(const Grid& grid, const PixelPair& pair);

}  // namespace ringwalk
