#include "program/picture/pixel_finder.hpp"

#include <algorithm>
#include <cmath>
#include <memory>
#include <vector>

#include "ringwalk/model/grid/point_tree.hpp"

namespace ringwalk {

PixelFinder ring_finder(const Grid& grid, double row_height) {
  std::vector<Ring> rings = grid.rings();
  std::ranges::sort(rings, {}, &Ring::latitude);
  // A list of latitudes may leave gaps, which should show as such.
  const double reach =
      grid.kind() == Grid::Kind::rings
          ? std::clamp(180.0 / static_cast<double>(grid.resolution()), row_height, 5.0)
          : 180;
  return [rings = std::move(rings), reach](Position at) -> std::optional<std::int64_t> {
    auto ring = std::ranges::lower_bound(rings, at.latitude, {}, &Ring::latitude);
    if (ring == rings.end() || (ring != rings.begin() &&
                                at.latitude - (ring - 1)->latitude < ring->latitude - at.latitude))
      --ring;
    const double turns = (at.longitude - ring->longitude(0)) / 360;
    const std::int64_t nearest = std::llround(turns * static_cast<double>(ring->circle));
    const std::int64_t pixel = (nearest % ring->circle + ring->circle) % ring->circle;
    if (std::abs(ring->latitude - at.latitude) > reach || pixel >= ring->size) return std::nullopt;
    return ring->offset + pixel;
  };
}

// A point reaches as far as its own neighbours suggest, or those of most points: cells may be far
// longer than they are wide.
PixelFinder point_finder(const Mesh& mesh, double row_height) {
  constexpr double reach_in_spacings = 1.1;  // the corners of a triangle are one spacing away
  constexpr double farthest = 0.3;
  const auto tree = std::make_shared<const PointTree>(mesh.latitudes, mesh.longitudes);
  const auto spacing = [&mesh, tree](std::int64_t point) {
    const auto next = tree->nearest(mesh.direction(point), same_point, farthest);
    return next ? angle_between(mesh.direction(point), mesh.direction(*next)) : farthest;
  };
  std::vector spacings{0.0};
  for (std::int64_t i = 0; i < mesh.size(); i += mesh.size() / 1009 + 1) {
    if (!mesh.masked(i)) spacings.push_back(spacing(i));
  }
  std::ranges::sort(spacings);
  const double usual = std::max(reach_in_spacings * spacings[spacings.size() * 9 / 10],
                                row_height * radians_per_degree);
  const double most = std::min(8 * usual, farthest);
  return [=, &mesh](Position at) -> std::optional<std::int64_t> {
    const Direction place = direction_of(at.latitude, at.longitude);
    const auto point = tree->nearest(place, 0, most);
    if (!point) return std::nullopt;
    const double distance = angle_between(place, mesh.direction(*point));
    return distance <= usual || distance <= reach_in_spacings * spacing(*point) ? point
                                                                                : std::nullopt;
  };
}

}  // namespace ringwalk
