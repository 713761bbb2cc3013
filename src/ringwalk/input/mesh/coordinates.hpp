// Which variables of a file go together as the latitudes and the longitudes of some points.
#pragma once

#include <cstddef>
#include <span>
#include <string>
#include <vector>

#include "ringwalk/input/mesh/dataset.hpp"

namespace ringwalk::mesh {

/// Indices of two variables. They have the same dimensions, or are the two axes of a rectangle; or
/// they are the same one, whose last axis holds a longitude and a latitude, as in ESMF.
struct Coordinates {
  std::size_t lat, lon;

  [[nodiscard]] bool has(std::size_t variable) const { return lat == variable || lon == variable; }
};

/// Those that fit the request's names, if it has any.
std::vector<Coordinates> coordinate_sets(std::span<const Variable> variables,
                                         const MeshRequest& request);

/// The shape of the points. For two axes, the latitude's comes first; for two scalars it is empty.
std::vector<Dimension> point_dimensions(std::span<const Variable> variables, Coordinates set);

/// For a message: these sets, or if there are none, all variables that could make one.
std::string list_candidates(std::span<const Variable> variables, std::span<const Coordinates> sets);

/// Refuses a lat_name or lon_name that the file lacks, or that it says is something else.
void check_names(std::span<const Variable> variables, const MeshRequest& request);

}  // namespace ringwalk::mesh
