// A run, read from YAML and validated. docs/config.md is the reference for its keys.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

#include "ringwalk/input/config/tree.hpp"
#include "ringwalk/parallel/sharing.hpp"
#include "ringwalk/plan/axes.hpp"

namespace ringwalk {

enum class Precision { float64, float32 };

struct TimeAxis {
  double step_hours;
  Range steps;
  std::optional<std::string> start;  ///< the date of step 0, as "2026-01-01T00:00:00"

  /// The step as a number of "hours" or "seconds", in which dates decode exactly.
  [[nodiscard]] std::pair<double, std::string> step_and_unit() const;
};

struct Config {
  Design design;
  std::uint64_t seed;
  Range samples;
  std::string path;
  Precision precision;
  bool seed_given;
  config::Node resolved;  ///< with every default and table filled in, and without `parallel`
  std::optional<TimeAxis> time{};
  Sharing sharing{};
  bool m_max_given = false;
  /// For the program's log, on the rank that read the files: a line on what each was taken to hold.
  std::vector<std::string> readings{};
  /// What the user should know, though it is no error: the readers', the design's and the output's.
  std::vector<std::string> notices{};

  [[nodiscard]] Ensemble ensemble() const {
    return Axes(design).ensemble(samples, time ? time->steps : Range{0, 1});
  }
  /// The resolved config, from which the same maps are made again.
  [[nodiscard]] std::string yaml() const { return emit_yaml(resolved); }
  /// The same for a file of maps, which holds the points and so takes the place of their file.
  [[nodiscard]] std::string stored_yaml() const;
  [[nodiscard]] std::int64_t bytes_per_value() const {
    return precision == Precision::float64 ? 8 : 4;
  }

  void set_seed(std::uint64_t other);
  /// Makes the design anew.
  void set_m_max(std::int64_t m_max);
  void set_path(const std::string& output);

  /// The first key whose value makes the maps of the two runs differ, apart from their points.
  [[nodiscard]] std::optional<std::string> first_difference(const Config& other) const;
  /// Throws InputError unless `earlier`, the config stored in `file`, makes the same maps.
  void check_resumes(const Config& earlier, const std::string& file) const;
  /// Throws InputError if the output would be misnamed or rounded away. This is for a run that
  /// starts afresh: a file that exists still opens and resumes.
  void check_new_output() const;
};

/// Where a config's relative table paths start; "" is the current folder. With none, as for the
/// config stored in a file of maps, no table is opened, and a path to one is refused.
using TableFolder = std::optional<std::string>;

/// Throws InputError, which starts with the place of the node at fault if it has one. The seed is 0
/// if the config has none.
Config read_config(config::Node tree, const TableFolder& tables = {});

/// The same from YAML, with places of the form `name`:line. `assignments` are of the form
/// key.path=value. A `mesh` takes the place of any points that the grid names.
Config parse_config(const std::string& bytes, const std::string& name,
                    const std::vector<std::string>& assignments = {},
                    const TableFolder& tables = {}, std::shared_ptr<const Mesh> mesh = {});

}  // namespace ringwalk
