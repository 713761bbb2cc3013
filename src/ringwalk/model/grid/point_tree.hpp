// A k-d tree of a mesh's points, which finds their neighbours.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "ringwalk/model/grid/sphere.hpp"

namespace ringwalk {

/// Points closer than this angle, 6 m on the Earth, are one point whose coordinates were rounded
/// in two ways.
inline constexpr double same_point = 1e-6;

/// Distances are good to 1e-7 radians. Masked points are left out.
class PointTree {
 public:
  /// In degrees.
  PointTree(std::span<const double> latitudes, std::span<const double> longitudes);

  /// The nearest point that is from `least` to `most` radians away.
  [[nodiscard]] std::optional<std::int64_t> nearest(const Direction& to, double least = 0,
                                                    double most = 4) const;
  /// The two closest points that are not the same point.
  [[nodiscard]] std::optional<std::array<std::int64_t, 2>> closest_pair() const;

 private:
  using Vector = std::array<float, 3>;
  struct Entry {
    Vector x;
    std::uint32_t point;
  };
  struct Box {
    Vector low;
    Vector high;
  };
  // In squared chords.
  struct Search {
    Vector to;
    float least;
    float best;
    const Entry* found = nullptr;
  };

  // Node i has the children 2i and 2i + 1, which halve its entries.
  void build(std::size_t node, std::size_t begin, std::size_t end);
  void search(std::size_t node, std::size_t begin, std::size_t end, Search& s) const;

  std::vector<Entry> entries_;
  std::vector<Box> boxes_;
};

}  // namespace ringwalk
