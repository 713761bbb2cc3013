// A mesh file in memory, written much as in netCDF's CDL.
#pragma once

#include <doctest/doctest.h>

#include <cmath>
#include <map>
#include <numeric>
#include <string>
#include <vector>

#include "ringwalk/error.hpp"
#include "ringwalk/input/mesh/dataset.hpp"

namespace ringwalk::test::meshes {

using Attributes = std::map<std::string, std::string>;

class MemoryDataset final : public mesh::Dataset {
 public:
  /// The reference holds until the next call. Without `values`, all are 0.
  mesh::Variable& add(const std::string& name, const std::vector<Dimension>& dimensions,
                      const Attributes& texts = {}, const std::vector<double>& values = {}) {
    values_.push_back(values);
    return variables_.emplace_back(mesh::Variable{name, dimensions, sizeof(double), texts});
  }

  /// A latitude and a longitude in degrees, whose points all have this latitude.
  void add_pair(const std::string& lat, const std::string& lon,
                const std::vector<Dimension>& dimensions, double latitude = 0) {
    add(lat, dimensions, {{"units", "degrees_north"}}, {latitude});
    add(lon, dimensions, {{"units", "degrees_east"}});
  }

  /// The given values are repeated as often as it takes.
  void read(std::size_t variable, const mesh::Slab& /*slab*/,
            std::span<double> values) const override {
    const std::vector<double>& given = values_[variable];
    for (std::size_t i = 0; i < values.size(); ++i)
      values[i] = given.empty() ? 0 : given[i % given.size()];
  }

  [[nodiscard]] MeshFile file(const MeshRequest& request = {"mesh.nc"}) const {
    return read_dataset(*this, request);
  }

  /// The error, or else the notices, or else "silent".
  [[nodiscard]] std::string remarks(const MeshRequest& request = {"mesh.nc"}) const {
    try {
      const std::vector<std::string> notices = file(request).notices;
      return notices.empty()
                 ? "silent"
                 : std::accumulate(notices.begin(), notices.end(), std::string("notice: "));
    } catch (const InputError& error) {
      return std::string("error: ") + error.what();
    }
  }

 private:
  std::vector<std::vector<double>> values_;
};

inline void check_starts(const std::string& text, const std::string& start) {
  CHECK(text.substr(0, start.size()) == start);
}

/// A NaN stands for a masked point.
inline void check_angles(const std::vector<double>& found, const std::vector<double>& expected,
                         double tolerance = 1e-9) {
  REQUIRE(found.size() == expected.size());
  for (std::size_t i = 0; i < found.size(); ++i) {
    INFO("point ", i, " is ", found[i], ", not ", expected[i]);
    CHECK((std::isnan(expected[i]) ? std::isnan(found[i])
                                   : std::abs(found[i] - expected[i]) <= tolerance));
  }
}

}  // namespace ringwalk::test::meshes
