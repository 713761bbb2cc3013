#include "program/picture/markers.hpp"

#include <algorithm>
#include <cmath>
#include <cstddef>
#include <vector>

#include "ringwalk/model/grid/point_tree.hpp"

namespace ringwalk {
namespace {

// A cell's two nearest neighbours are about equally far, whatever its size and shape. Of points
// that are scattered at random, only 1 - 1/1.25² = 36% pass this test.
bool are_evenly_spaced(const std::vector<Direction>& points) {
  constexpr double widest_ratio = 1.25;
  int tried = 0;
  int even = 0;
  for (std::size_t i = 0; i < points.size(); i += points.size() / 211 + 1, ++tried) {
    double nearest = 4;  // in squared chords
    double second = 4;
    for (const Direction& other : points) {
      const double distance = squared_chord(points[i], other);
      if (distance < same_point * same_point) continue;
      second = std::min(second, std::max(nearest, distance));
      nearest = std::min(nearest, distance);
    }
    if (second <= widest_ratio * widest_ratio * nearest) ++even;
  }
  return even >= 0.65 * tried;
}

}  // namespace

std::optional<double> marker_radius(const Mesh& mesh, double map_area, double largest) {
  constexpr std::size_t fewest_cells = 64;
  constexpr std::size_t most_markers = 200'000;
  std::vector<Direction> points;
  for (std::size_t i = 0; i < mesh.latitudes.size(); ++i) {
    if (!mesh.masked(i)) points.push_back(mesh.direction(i));
    if (points.size() > most_markers) return std::nullopt;
  }
  if (points.empty() || (points.size() >= fewest_cells && are_evenly_spaced(points)))
    return std::nullopt;
  const double spacing = std::sqrt(map_area / static_cast<double>(points.size()));
  return std::clamp(0.17 * spacing, 1.25, largest);
}

}  // namespace ringwalk
