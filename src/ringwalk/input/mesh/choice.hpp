// Which of a file's sets of points is its mesh. What the file states decides first: its links, and
// the dimensions of its data. Names decide only what that leaves open.
#pragma once

#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ringwalk/input/mesh/coordinates.hpp"
#include "ringwalk/input/mesh/projection.hpp"

namespace ringwalk::mesh {

struct Choice {
  Coordinates set;
  std::optional<RotatedPole> pole;
  std::vector<std::string> notices;  ///< of what the file does not bear out
};

/// The set that the request names, or else the cell centres. If they cannot be told, the error
/// lists the candidates.
Choice choose_coordinates(std::span<const Variable> variables, const MeshRequest& request);

}  // namespace ringwalk::mesh
