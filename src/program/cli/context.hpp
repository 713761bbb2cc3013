// What every command shares: the ranks, the config, and printing once rather than once per rank.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "ringwalk/input/config/config.hpp"
#include "ringwalk/parallel/communicator.hpp"
#include "ringwalk/stopwatch.hpp"

namespace ringwalk::cli {

struct ConfigSource {
  std::string path;
  std::vector<std::string> assignments;
};

struct Context {
  const Communicator& world;
  bool quiet;
  Stopwatch since_start;  ///< of the program, before that of MPI

  /// Collective. Only rank 0 reads the file and its tables. If it has no seed, all get the same
  /// random one.
  [[nodiscard]] Config load(const ConfigSource& source) const;

  /// Whether this rank shows progress and messages.
  [[nodiscard]] bool speaks() const { return !quiet && world.rank() == 0; }
  /// A line on stderr.
  void say(const std::string& message) const;
  /// A notice if the name of an output promises another format than the one that it gets.
  void note_format(const std::string& path, std::string_view format) const;
  /// Collective. Text on stdout.
  void print(const std::string& result) const;
};

/// Throws InputError for a grid whose points a caller of the library would name.
void require_pixels(const Config& config);

}  // namespace ringwalk::cli
