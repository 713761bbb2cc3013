// Coordinates that are not the Earth's own: those of a rotated pole, and of map projections.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "ringwalk/input/mesh/links.hpp"

namespace ringwalk::mesh {

/// CF's rotated_latitude_longitude, in degrees.
struct RotatedPole {
  double latitude, longitude;  ///< of the grid's north pole, on the Earth
  double north_longitude;      ///< of the Earth's north pole, on the grid

  /// Turns the grid's latitudes and longitudes into true ones.
  void unrotate(Mesh& mesh) const;
};

/// How the angles of a set of points relate to the Earth.
struct Placement {
  std::optional<RotatedPole> pole{};
  bool lacks_pole = false;  ///< They are said to be rotated, and the file does not say how.
  std::string doubt{};      ///< What had to be guessed, as a sentence that follows their name.
};

/// `dimensions` are those of the points whose latitude this is.
Placement placement_of(const Variable& latitude, std::span<const Dimension> dimensions,
                       std::span<const Variable> variables, const Links& links);

/// The first array of two or more dimensions that lies on a map projection, if there is one.
const Variable* projected_data(std::span<const Variable> variables, const Links& links);

[[noreturn]] void refuse_projection(const Variable& variable, const std::string& path);

}  // namespace ringwalk::mesh
