// Points anywhere on the sphere, in an array of any shape.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace ringwalk {

struct Dimension {
  std::string name;
  std::int64_t size;

  bool operator==(const Dimension&) const = default;
};

struct Mesh {
  std::vector<Dimension> dimensions;  ///< the last runs fastest
  /// In degrees, for every point. A point with a NaN in both is masked, and gets a NaN.
  std::vector<double> latitudes{};
  std::vector<double> longitudes{};

  [[nodiscard]] std::int64_t size() const {
    std::int64_t product = dimensions.empty() ? 0 : 1;
    for (const Dimension& dimension : dimensions) product *= dimension.size;
    return product;
  }
};

}  // namespace ringwalk
