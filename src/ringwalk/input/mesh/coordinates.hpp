// Which variables of a file are the latitudes and the longitudes of its points.
#pragma once

#include <cstddef>
#include <span>
#include <vector>

#include "ringwalk/input/mesh/dataset.hpp"

namespace ringwalk::mesh {

/// Indices of two variables. They have the same dimensions, or are the two axes of a rectangle; or
/// they are the same one, whose last axis holds a longitude and a latitude, as in ESMF.
struct Coordinates {
  std::size_t lat, lon;
};

/// Those that fit the request's names, if it has any.
std::vector<Coordinates> coordinate_sets(std::span<const Variable> variables,
                                         const MeshRequest& request);

/// Of several sets, the cell centres. If they cannot be told, the error lists the candidates.
Coordinates choose_coordinates(std::span<const Variable> variables, const MeshRequest& request);

}  // namespace ringwalk::mesh
