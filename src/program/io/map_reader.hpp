// Reads a file of maps, finished or not, on one rank.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "program/io/hdf5.hpp"
#include "ringwalk/config/config.hpp"

namespace ringwalk {

class MapReader {
 public:
  /// Throws InputError if the file is missing, truncated, foreign or of a later format.
  explicit MapReader(const std::string& path);

  [[nodiscard]] const Config& config() const { return *config_; }
  [[nodiscard]] int noise_version() const { return noise_version_; }
  /// The version of ringwalk that began the file.
  [[nodiscard]] std::string release() const { return hdf5::get_text(file_, "ringwalk_version"); }
  /// How many maps of the ensemble, from the first, are recorded as whole.
  [[nodiscard]] std::int64_t finished() const { return finished_; }

  /// The numbers of the finished maps of a sample (by default, the first): of one step, or of all.
  /// Throws InputError if there is none.
  [[nodiscard]] Range choose(std::optional<std::int64_t> sample,
                             std::optional<std::int64_t> step) const;
  /// One ring of the map with this number in the ensemble.
  [[nodiscard]] std::vector<double> read(std::int64_t map, const Ring& ring) const;

 private:
  void open();

  std::string path_;
  hdf5::Handle file_;
  hdf5::Handle field_;
  std::optional<Config> config_;
  int noise_version_ = 0;
  std::int64_t finished_ = 0;
};

}  // namespace ringwalk
