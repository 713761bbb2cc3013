// Makes the variables of a new HDF5 file in the form that netCDF-4 reads.
#pragma once

#include <cstdint>
#include <functional>
#include <string>
#include <utility>
#include <vector>

#include "program/io/hdf5.hpp"

namespace ringwalk {

class NetcdfDraft {
 public:
  using Labels = std::vector<std::pair<const char*, std::string>>;
  using Values = std::function<double(std::int64_t)>;

  /// Without a path it is a dry run, in memory, which only counts the bytes of most data.
  explicit NetcdfDraft(std::string path = "");

  [[nodiscard]] hid_t root() const { return file_; }
  /// The size of the file so far.
  [[nodiscard]] std::int64_t bytes() const;

  /// Makes the next variable's data, of this size, start at a multiple of a stripe if it is large.
  /// No variable may be open.
  void align_if_large(std::int64_t data_bytes, std::int64_t stripe_bytes);

  /// A coordinate that is a dimension too, and holds `fill` throughout.
  void dimension(const char* name, std::int64_t size, const Labels& labels, std::int64_t fill);
  /// The same, holding value(0), value(1), ...
  void dimension(const char* name, hid_t type, std::int64_t size, const Labels& labels,
                 const Values& value);
  /// The same, holding words.
  void dimension(const char* name, const std::vector<std::string>& words, const Labels& labels);
  /// A dimension that is no coordinate.
  void bare_dimension(const char* name, std::int64_t size);
  /// A variable over some dimensions. If it is `masked`, a NaN marks a missing value.
  void variable(const char* name, hid_t type, const std::vector<std::string>& dimensions,
                const Labels& labels, const Values& value, bool masked = false);
  /// The same, with only room for its data.
  void unwritten(const char* name, hid_t type, const std::vector<std::string>& dimensions,
                 const Labels& labels, bool masked = false);
  /// A variable that only carries attributes.
  hdf5::Handle container(const char* name, const Labels& labels);

  void close() { file_.close(); }

 private:
  [[nodiscard]] bool dry_run() const { return path_.empty(); }
  hdf5::Handle create(const char* name, hid_t type, const std::vector<hsize_t>& shape,
                      const Labels& labels, const std::int64_t* fill = nullptr);
  void write(hid_t dataset, const Values& value) const;

  std::string path_;
  hdf5::Handle file_;
  std::int64_t alignment_ = 1;
  std::int64_t counted_bytes_ = 0;  // those that a dry run leaves out
};

}  // namespace ringwalk
