// The life of an output path, on rank 0: lock it, start or resume a partial file, and publish it.
//
//   maps.h5.partial            the maps so far
//   maps.h5.partial.lock       held while a run is writing
//   maps.h5.partial.new        the partial file, until its structure is on disk
//   maps.h5.partial.replaces   marks a partial file that was started with --overwrite
#pragma once

#include <cstdint>
#include <optional>
#include <string>

#include "program/io/path_lock.hpp"
#include "program/io/posix_file.hpp"
#include "ringwalk/input/config/config.hpp"

namespace ringwalk {

std::string partial_path(const std::string& path);

/// Throws the RunError of a run whose partial file has been replaced, moved or removed.
[[noreturn]] void throw_displaced(const std::string& path);

/// Locks do not keep all runs apart on all file systems. So the claim holds its partial file open,
/// and publishes no other.
class OutputClaim {
 public:
  /// Unless the run is already complete, a partial file exists afterwards. When it takes over an
  /// earlier run, a config that gives no seed or no m_max gets that run's.
  OutputClaim(Config& config, bool overwrite, bool resume);

  /// Whether the file is whole under its final name, with nothing left to do.
  [[nodiscard]] bool complete() const { return complete_; }
  /// The maps that an earlier run has finished.
  [[nodiscard]] std::int64_t finished() const { return finished_; }
  [[nodiscard]] bool unprotected() const { return lock_ && !lock_->held(); }
  /// The partial file, unless the run is complete.
  [[nodiscard]] const PosixFile& file() const { return *file_; }

  void publish();

 private:
  void start_afresh(const Config& config, bool overwrite);

  std::string path_;
  std::optional<PathLock> lock_;
  std::optional<PosixFile> file_;
  std::int64_t finished_ = 0;
  bool complete_ = false;
};

}  // namespace ringwalk
