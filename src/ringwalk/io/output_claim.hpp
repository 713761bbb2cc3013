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

#include "ringwalk/config/config.hpp"
#include "ringwalk/io/posix_file.hpp"

namespace ringwalk {

std::string partial_path(const std::string& path);

/// A lock on a file's name. The system drops it if its holder dies, so none is ever stale.
class PathLock {
 public:
  explicit PathLock(const std::string& path);
  PathLock(const PathLock&) = delete;
  PathLock& operator=(const PathLock&) = delete;
  ~PathLock();

  /// False on a file system without locks.
  [[nodiscard]] bool held() const { return held_; }

 private:
  std::string lock_path_;
  std::optional<PosixFile> file_;
  bool held_ = false;
};

class OutputClaim {
 public:
  /// Unless the run is already complete, a partial file exists afterwards. When it takes over an
  /// earlier run and the config has no seed of its own, the config gets that run's.
  OutputClaim(Config& config, bool overwrite, bool resume);

  /// Whether the file is whole under its final name, with nothing left to do.
  [[nodiscard]] bool complete() const { return complete_; }
  /// The samples that an earlier run has finished.
  [[nodiscard]] std::int64_t finished() const { return finished_; }
  [[nodiscard]] bool unprotected() const { return lock_ && !lock_->held(); }

  void publish() const;

 private:
  void start_afresh(const Config& config, bool overwrite) const;

  std::string path_;
  std::optional<PathLock> lock_;
  std::int64_t finished_ = 0;
  bool complete_ = false;
};

}  // namespace ringwalk
