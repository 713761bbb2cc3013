// How the points of a mesh, which rank 0 alone may know, reach the other ranks. All is collective.
#pragma once

#include <memory>

#include "ringwalk/grid.hpp"
#include "ringwalk/model/grid/mesh.hpp"
#include "ringwalk/parallel/ranks.hpp"

namespace ringwalk {

/// All of the grid's points; none for a grid of rings.
std::shared_ptr<const Mesh> broadcast_mesh(const Ranks& world, const Grid& grid);

/// This rank's part of them, when they are cut into equal runs.
std::shared_ptr<const Mesh> scatter_mesh(const Ranks& world, const Grid& grid);

}  // namespace ringwalk
