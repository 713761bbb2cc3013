// The points of a mesh file or a list of stations, by the rules of docs/meshes.md.
#pragma once

#include <numbers>
#include <optional>
#include <string>
#include <vector>

#include "ringwalk/model/grid/mesh.hpp"

namespace ringwalk {

enum class AngleUnit { degrees, radians, hours };

constexpr double degrees_per(AngleUnit unit) {
  return unit == AngleUnit::radians ? 180 / std::numbers::pi : unit == AngleUnit::hours ? 15 : 1;
}

struct MeshRequest {
  std::string path;
  std::optional<std::string> lat_name{}, lon_name{};  ///< In a text, a number from 1 will do.
  std::optional<AngleUnit> units{};
};

struct MeshFile {
  Mesh mesh;
  std::string reading;  ///< for the log: the set that was read, its shape and its units
  std::vector<std::string> notices;
};

/// Throws InputError with the file, the point and the remedy.
MeshFile read_mesh(const MeshRequest& request);

}  // namespace ringwalk
