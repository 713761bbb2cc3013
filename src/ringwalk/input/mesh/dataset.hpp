// What every kind of mesh file is to its reader: named arrays with attributes, as in netCDF.
#pragma once

#include <algorithm>
#include <cstddef>
#include <map>
#include <memory>
#include <mutex>
#include <set>
#include <span>
#include <string>
#include <vector>

#include "ringwalk/input/mesh/read_mesh.hpp"

namespace ringwalk::mesh {

enum class NumberKind { floating, signed_integer, unsigned_integer };

struct Variable {
  std::string name;  ///< as "group/name", within a group
  std::vector<Dimension> dimensions{};
  std::size_t item_bytes = 0;  ///< 0 unless it holds real numbers
  std::map<std::string, std::string> texts{};
  std::map<std::string, std::vector<double>> numbers{};
  NumberKind kind = NumberKind::floating;
  std::set<std::string> floating_attributes{};  ///< those of `numbers` that are not integers

  /// An attribute; empty if there is none.
  [[nodiscard]] std::string text(const std::string& key) const {
    return texts.contains(key) ? texts.at(key) : "";
  }
  [[nodiscard]] std::vector<double> numeric(const std::string& key) const {
    return numbers.contains(key) ? numbers.at(key) : std::vector<double>();
  }
  [[nodiscard]] double number(const std::string& key, double fallback) const {
    return numeric(key).empty() ? fallback : numeric(key)[0];
  }
  /// Whether it has all of these dimensions.
  [[nodiscard]] bool spans(std::span<const Dimension> others) const {
    return std::ranges::all_of(
        others, [&](const Dimension& other) { return std::ranges::count(dimensions, other) > 0; });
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
  /// What the user must know of the file, once its coordinates are read.
  [[nodiscard]] virtual std::vector<std::string> notices() const { return {}; }

 protected:
  std::vector<Variable> variables_;
};

/// The netCDF library is not safe in threads, so only one of these exists at a time.
class NetcdfDataset : public Dataset {
 protected:
  /// HDF5 prints its errors, even those that netCDF expects, in every thread but the first to use
  /// it. This stops that in the calling thread. `library` is a loaded file that links netCDF.
  static void silence_hdf5(const char* library);

 private:
  static inline std::mutex mutex_;
  std::scoped_lock<std::mutex> lock_{mutex_};
};

/// With the reader that the file's content calls for.
std::unique_ptr<Dataset> open_dataset(const MeshRequest& request);
MeshFile read_dataset(const Dataset& dataset, const MeshRequest& request);

/// The engine leaves this to what links it: the library has netcdf_library.cpp, and the Python
/// module asks the netCDF4 package. `file` is the absolute path of a regular file, and so no URL.
std::unique_ptr<Dataset> open_netcdf(const std::string& file, const std::string& name);

/// These two are in input/stations.
std::unique_ptr<Dataset> open_catalogue(std::string fits_bytes, const MeshRequest& request);
std::unique_ptr<Dataset> open_stations(std::string text, const MeshRequest& request);

}  // namespace ringwalk::mesh
