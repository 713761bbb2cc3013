// The pairs of pixels whose covariance is checked.
#pragma once

#include <cstdint>
#include <string_view>
#include <vector>

#include "ringwalk/grid.hpp"
#include "ringwalk/model/grid/steps.hpp"

namespace ringwalk {

struct Pixel {
  std::int64_t ring;
  std::int64_t index;
  bool operator==(const Pixel&) const = default;
  bool operator<(const Pixel& other) const {
    return ring != other.ring ? ring < other.ring : index < other.index;
  }
};

struct PixelPair {
  Pixel a;
  Pixel b;
  std::string_view region{};
};

/// Pairs along the "equator" (or the ring nearest it), along a "meridian", and near the "poles":
/// all of them on a small grid, and on a large one some hundreds, from neighbours to antipodes.
std::vector<PixelPair> probe_pairs(const Grid& grid);

/// The first pixels of neighbouring rings: of all on a small grid, and on a large one of the
/// closest and of some all over the sphere.
std::vector<PixelPair> neighbour_pairs(const Grid& grid);

struct RingPlace {
  std::int64_t step;
  int side;
};
/// Where each ring is found among the steps.
std::vector<RingPlace> ring_places(const std::vector<Step>& steps);

/// In radians.
double longitude_between(const Grid& grid, const PixelPair& pair);
double angle_between(const Grid& grid, const PixelPair& pair);

}  // namespace ringwalk
