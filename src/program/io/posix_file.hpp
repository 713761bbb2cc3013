// The file-system guarantees that neither HDF5 nor std::filesystem gives.
#pragma once

#include <cstdint>
#include <string>

namespace ringwalk {

/// Throws RunError: "path: cannot <action>: <what errno says>", with a remedy where there is one.
[[noreturn]] void throw_system_error(const std::string& path, const std::string& action);

/// An open file descriptor.
class PosixFile {
 public:
  /// `flags` are those of open(2).
  PosixFile(std::string path, int flags);
  PosixFile(const PosixFile&) = delete;
  PosixFile& operator=(const PosixFile&) = delete;
  ~PosixFile();

  [[nodiscard]] int descriptor() const { return descriptor_; }
  /// Tells the files of one file system apart, on all its nodes. A device's number does not: each
  /// node chooses its own.
  [[nodiscard]] std::int64_t inode() const;
  /// A name that leads to this file even if another takes its path, where the system has one.
  [[nodiscard]] std::string own_name() const;
  /// Whether a path leads to this file.
  [[nodiscard]] bool is_at(const std::string& path) const;
  /// Whether the path that it was opened by still does.
  [[nodiscard]] bool in_place() const { return is_at(path_); }

  /// Removes it, but no other file that has taken its path.
  void remove() const;
  /// Gives it a new name in one step, which survives a crash. Unless `replace`, that fails if the
  /// name is taken. Returns false if another file has taken its path, which is left where it is.
  [[nodiscard]] bool rename(const std::string& to, bool replace);

  /// Claims the disk space now, where the file system can.
  void reserve(std::int64_t bytes) const;
  /// Has the disk start on what this machine has written, without waiting for it.
  void start_sync(std::int64_t offset, std::int64_t bytes) const;
  /// Returns once the disk has all that this machine has written.
  void sync() const;

 private:
  std::string path_;
  int descriptor_;
};

/// The folder that a path lies in.
std::string folder_of(const std::string& path);

/// Where a symbolic link leads, whether or not a file is there yet; any other path, or a link
/// to a device, as it is.
std::string follow_links(const std::string& path);

/// Throws RunError unless the folder of this path exists and can be written in.
void check_folder(const std::string& path);

/// The bytes of disk that a file takes up; 0 if there is none.
std::int64_t space_used_by(const std::string& path);

/// Throws RunError unless a file of this size fits at this path, given `held` bytes of the disk
/// that it has already or will take over.
void check_room(const std::string& path, std::int64_t bytes, std::int64_t held);

}  // namespace ringwalk
