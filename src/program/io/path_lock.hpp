// Keeps a second run away from an output path.
#pragma once

#include <optional>
#include <string>

#include "program/io/posix_file.hpp"

namespace ringwalk {

/// A lock on a file's name. The system drops it if its holder dies, so none is ever stale. Some
/// file systems grant it to one run on each node, so its holder must still check what it opens.
class PathLock {
 public:
  /// Throws RunError if another run holds it.
  explicit PathLock(const std::string& path);
  PathLock(const PathLock&) = delete;
  PathLock& operator=(const PathLock&) = delete;
  ~PathLock() { file_->remove(); }

  /// False on a file system without locks.
  [[nodiscard]] bool held() const { return held_; }

 private:
  std::optional<PosixFile> file_;
  bool held_ = false;
};

}  // namespace ringwalk
