// Reads a file of maps, finished or not, on one rank.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "program/io/hdf5.hpp"
#include "ringwalk/input/config/config.hpp"

namespace ringwalk {

/// By default, the first sample, layer and component, at every step.
struct MapChoice {
  std::optional<std::int64_t> sample;
  std::optional<std::int64_t> step;
  std::optional<std::string> layer;  ///< a name, or a number from 0
  std::optional<std::string> component;
};

/// The place of a name or a number on an axis with `count` places; without a word, 0. Throws
/// InputError, which starts with `whose`, if there is no such place.
std::int64_t find_on_axis(const std::string& whose, const std::string& axis,
                          const std::optional<std::string>& word,
                          const std::vector<std::string>& names, std::int64_t count);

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

  /// The numbers of the finished maps that were chosen: one for each step. Throws InputError if
  /// there is none.
  [[nodiscard]] Progression choose(const MapChoice& choice) const;
  /// Some pixels of the map with this number in the ensemble.
  [[nodiscard]] std::vector<double> read(std::int64_t map, Range pixels) const;
  [[nodiscard]] std::vector<double> read(std::int64_t map, const Ring& ring) const {
    return read(map, Range{ring.offset, ring.offset + ring.size});
  }
  /// Of a file on points, whose config knows only their dimensions.
  [[nodiscard]] Mesh mesh() const;
  /// The first point in which it differs from a mesh of the same size.
  [[nodiscard]] std::optional<std::int64_t> first_other_point(const Mesh& other) const;

 private:
  void open();
  [[nodiscard]] std::int64_t channel_of(const MapChoice& choice) const;
  [[nodiscard]] std::vector<double> coordinates(const char* name, Range points) const;

  std::string path_;
  hdf5::Handle file_;
  hdf5::Handle field_;
  std::optional<Config> config_;
  int noise_version_ = 0;
  std::int64_t finished_ = 0;
};

}  // namespace ringwalk
