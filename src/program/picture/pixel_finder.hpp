// The pixel of a grid that a place on a picture shows.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "program/picture/projection.hpp"
#include "ringwalk/grid.hpp"

namespace ringwalk {

/// Gives the index of the nearest pixel in a map, or none in a gap of the grid.
using PixelFinder = std::function<std::optional<std::int64_t>(Position)>;

/// `row_height` is that of the picture, in degrees: no pixel is drawn smaller.
PixelFinder ring_finder(const Grid& grid, double row_height);
/// Keeps a reference to the mesh.
PixelFinder point_finder(const Mesh& mesh, double row_height);

}  // namespace ringwalk
