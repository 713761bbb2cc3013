// Points anywhere on the sphere, in an array of any shape.
#pragma once

#include <cmath>
#include <cstdint>
#include <span>
#include <string>
#include <vector>

#include "ringwalk/model/grid/sphere.hpp"

namespace ringwalk {

struct Dimension {
  std::string name;
  std::int64_t size;

  bool operator==(const Dimension&) const = default;
};

/// Such as "6 x 48 x 48"; "1" for none.
std::string shape_text(std::span<const Dimension> dimensions);

struct Mesh {
  std::vector<Dimension> dimensions;  ///< the last runs fastest
  /// In degrees, for every point. A point with a NaN in both is masked, and gets a NaN. Ranks
  /// other than the one that read the mesh may know only its dimensions.
  std::vector<double> latitudes{};
  std::vector<double> longitudes{};

  [[nodiscard]] std::int64_t size() const {
    std::int64_t product = dimensions.empty() ? 0 : 1;
    for (const Dimension& dimension : dimensions) product *= dimension.size;
    return product;
  }
  [[nodiscard]] bool masked(std::size_t point) const { return std::isnan(latitudes[point]); }
  [[nodiscard]] Direction direction(std::size_t point) const {
    return direction_of(latitudes[point], longitudes[point]);
  }
};

/// Appends a tile to `stack`, which starts empty and whose first dimension counts the tiles. Throws
/// InputError, which calls the tile `name`, if its shape is not that of the others.
void add_tile(Mesh& stack, const Mesh& tile, const std::string& name);

enum class Masks { refused, allowed };

/// Throws InputError, which names the first point that is none.
void check_points(std::span<const double> latitudes, std::span<const double> longitudes,
                  Masks masks);

}  // namespace ringwalk
