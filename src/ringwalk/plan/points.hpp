// The hidden grids on which a field at points is made.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ringwalk/plan/hidden_grid.hpp"
#include "ringwalk/spectrum.hpp"

namespace ringwalk {

struct PointDesign {
  /// Throws InputError if a default is needed and there are no points to take it from.
  PointDesign(const Spectrum& spectrum, Grid points);

  /// Rings on which the rest of a design can be worked out: the walks', if there are any.
  [[nodiscard]] Grid rings() const { return walks ? walks->grid() : Grid::equiangular(2, 4); }

  Grid grid;  ///< with its defaults filled in
  std::optional<HiddenGrid> walks;
  std::optional<HiddenGrid> bands;  ///< set last, as it needs the rest of the design
  std::vector<std::string> notices;
};

/// A small cap that holds all the points; none if they are spread over the sphere.
std::optional<Region> cap_around(const Mesh& mesh);

/// Throws InputError, which names the first point outside the grid's region, if there is one.
void check_within_region(const Grid& grid, std::span<const double> latitudes,
                         std::span<const double> longitudes);

}  // namespace ringwalk
