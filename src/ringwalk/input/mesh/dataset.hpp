// What every kind of mesh file is to its reader: named arrays with attributes, as in netCDF.
#pragma once

#include <cstddef>
#include <map>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "ringwalk/input/mesh/read_mesh.hpp"

namespace ringwalk::mesh {

struct Variable {
  std::string name;  ///< as "group/name", within a group
  std::vector<Dimension> dimensions{};
  std::size_t item_bytes = 0;  ///< 0 unless it holds real numbers
  std::map<std::string, std::string> texts{};
  std::map<std::string, std::vector<double>> numbers{};

  /// An attribute; empty if there is none.
  [[nodiscard]] std::string text(const std::string& key) const {
    return texts.contains(key) ? texts.at(key) : "";
  }
  [[nodiscard]] std::vector<double> numeric(const std::string& key) const {
    return numbers.contains(key) ? numbers.at(key) : std::vector<double>();
  }
};

/// A box within a variable.
struct Slab {
  std::vector<std::size_t> start, count;
};

class Dataset {
 public:
  virtual ~Dataset() = default;

  [[nodiscard]] const std::vector<Variable>& variables() const { return variables_; }

  /// The values as they are stored, neither masked nor scaled. `variable` is an index of
  /// `variables()`. A column of a table is always asked for whole.
  virtual void read(std::size_t variable, const Slab& slab, std::span<double> values) const = 0;

  /// The line of a point, in a file that has lines.
  [[nodiscard]] virtual int line_of(std::size_t /*point*/) const { return 0; }

 protected:
  std::vector<Variable> variables_;
};

/// The engine leaves this to what links it: the library has netcdf_library.cpp, and the Python
/// module asks the netCDF4 package. `file` is the absolute path of a regular file, and so no URL.
std::unique_ptr<Dataset> open_netcdf(const std::string& file, const std::string& name);

std::unique_ptr<Dataset> open_catalogue(std::string fits_bytes, const MeshRequest& request);
std::unique_ptr<Dataset> open_stations(std::string text, const MeshRequest& request);

}  // namespace ringwalk::mesh
