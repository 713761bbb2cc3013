// Whether points are drawn as markers, and how large.
#pragma once

#include <optional>

#include "ringwalk/model/grid/mesh.hpp"

namespace ringwalk {

/// The radius for a few or scattered points, such as stations, on a map of this area. There is none
/// for the cells of a mesh, which are drawn side by side. All lengths are in the picture's pixels.
std::optional<double> marker_radius(const Mesh& mesh, double map_area, double largest);

}  // namespace ringwalk
