// The hidden grid on which the walked parts of a field at points are made.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "ringwalk/model/field.hpp"
#include "ringwalk/model/grid/mesh.hpp"
#include "ringwalk/plan/hidden_grid.hpp"

namespace ringwalk {

/// Its radius is half the Earth's circumference, rounded up.
inline constexpr Region whole_sphere{90, 0, 20016};

struct WalkedRegion {
  /// Throws InputError if a default is needed and there are no points to take it from.
  WalkedRegion(const Field& field, Grid given);

  Grid points;  ///< with its region and its resolution filled in
  HiddenGrid hidden{};
  std::optional<double> closest;      ///< the angle between the closest two points, if any differ
  std::optional<std::string> notice;  ///< on points that are too close for the resolution
};

/// Warns that walked fields of one seed on different regions are no parts of one field.
std::string default_region_notice();

/// A notice if a longitude is so large that it may mark a missing value.
std::optional<std::string> far_longitude_notice(const Mesh& mesh);

/// A small cap that holds all the points; none if they are spread over the sphere.
std::optional<Region> cap_around(const Mesh& mesh);

/// Throws InputError, which names the first point outside the grid's region, if there is one.
void check_within_region(const Grid& grid, std::span<const double> latitudes,
                         std::span<const double> longitudes);

}  // namespace ringwalk
