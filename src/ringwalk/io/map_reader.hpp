// Reads a file of maps, finished or not, on one rank.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "ringwalk/config/config.hpp"
#include "ringwalk/io/hdf5.hpp"

namespace ringwalk {

class MapReader {
 public:
  /// Throws InputError if the file is missing, truncated, foreign or of a later format.
  explicit MapReader(const std::string& path);

  [[nodiscard]] const Config& config() const { return *config_; }
  [[nodiscard]] int noise_version() const { return noise_version_; }
  /// How many samples, from the first, are recorded as whole.
  [[nodiscard]] std::int64_t finished() const { return finished_; }

  /// The sample with this number, or else the first. Throws InputError if the file lacks it.
  [[nodiscard]] std::int64_t choose_sample(std::optional<std::int64_t> number) const;
  [[nodiscard]] std::vector<double> read(std::int64_t sample, const Ring& ring) const;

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
