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

/// Gives a file its final name in one step, which survives a crash. Unless `replace`, it fails if
/// that name is taken.
void publish(const std::string& from, const std::string& to, bool replace);

}  // namespace ringwalk
