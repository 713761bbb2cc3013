// The resolution and the region in which the walked parts of a field on points are made.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "ringwalk/design/hidden_grid.hpp"
#include "ringwalk/spectrum.hpp"

namespace ringwalk {

/// The largest relative error that is accepted in the mean squared difference of neighbours.
inline constexpr double allowed_point_roughness = 0.03;

struct PointDesign {
  /// Throws InputError if a default is needed and there are no points to take it from.
  PointDesign(const Spectrum& spectrum, Grid points);

  /// Rings on which the rest of a design can be worked out: the walks', if there are any.
  [[nodiscard]] Grid rings() const { return walks ? walks->grid() : Grid::equiangular(2, 4); }

  Grid grid;  ///< with its defaults filled in
  std::optional<HiddenGrid> walks;
  std::vector<std::string> notices;
};

/// The resolution that two points need, at an angle from one another.
double resolution_km_for(const Spectrum& spectrum, double angle);

/// A small cap that holds all the points; none if they are spread over the sphere.
std::optional<Region> cap_around(const Mesh& mesh);

/// Throws InputError, which names the first point outside the grid's region, if there is one.
void check_within_region(const Grid& grid, std::span<const double> latitudes,
                         std::span<const double> longitudes);

}  // namespace ringwalk
