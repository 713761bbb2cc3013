#include "program/io/posix_file.hpp"

#include <fcntl.h>
#include <fmt/format.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/statvfs.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <cstring>
#include <filesystem>

#include "program/io/units.hpp"
#include "ringwalk/error.hpp"

namespace ringwalk {
namespace {

int rename_file(const std::string& from, const std::string& to, bool replace) {
  const int status =
      renameat2(AT_FDCWD, from.c_str(), AT_FDCWD, to.c_str(), replace ? 0 : RENAME_NOREPLACE);
  if (status == 0 || (errno != EINVAL && errno != ENOSYS)) return status;
  const bool taken = !replace && access(to.c_str(), F_OK) == 0;  // NFS lacks the flag
  errno = EEXIST;
  return taken ? -1 : std::rename(from.c_str(), to.c_str());
}

}  // namespace

void throw_system_error(const std::string& path, const std::string& action) {
  const int code = errno;
  const char* remedy = "";
  if (code == ENOSPC || code == EDQUOT) remedy = "; free some space, or write elsewhere";
  if (code == EFBIG) remedy = "; raise the file-size limit (ulimit -f), or ask for fewer maps";
  if (code == EACCES || code == EROFS) remedy = "; choose a folder that you can write to";
  if (code == ENOENT) remedy = "; create the folder, on a file system that all ranks share";
  throw RunError(fmt::format("{}: cannot {}: {}{}", path, action, std::strerror(code), remedy));
}

PosixFile::PosixFile(std::string path, int flags)
    : path_(std::move(path)), descriptor_(open(path_.c_str(), flags | O_CLOEXEC, 0666)) {
  if (descriptor_ < 0) throw_system_error(path_, "open it");
}

PosixFile::~PosixFile() { close(descriptor_); }

std::int64_t PosixFile::inode() const {
  struct stat opened {};
  if (fstat(descriptor_, &opened) != 0) throw_system_error(path_, "examine it");
  return static_cast<std::int64_t>(opened.st_ino);
}

std::string PosixFile::own_name() const {
  const std::string name = fmt::format("/proc/self/fd/{}", descriptor_);
  return is_at(name) ? name : path_;
}

// While a file is open, no other can get its inode.
bool PosixFile::is_at(const std::string& path) const {
  struct stat opened {};
  struct stat named {};
  return fstat(descriptor_, &opened) == 0 && stat(path.c_str(), &named) == 0 &&
         opened.st_ino == named.st_ino;
}

void PosixFile::remove() const {
  if (in_place()) unlink(path_.c_str());
}

bool PosixFile::rename(const std::string& to, bool replace) {
  if (!in_place()) return false;
  if (rename_file(path_, to, replace) != 0) throw_system_error(path_, "rename it to " + to);
  // The system renames by name alone, so another file may have slipped in since the check.
  if (!is_at(to)) {
    rename_file(to, path_, false);
    return false;
  }
  path_ = to;
  if (access(folder_of(to).c_str(), R_OK) == 0) PosixFile(folder_of(to), O_RDONLY).sync();
  return true;
}

void PosixFile::reserve(std::int64_t bytes) const {
  // Not posix_fallocate, which falls back on writing every block.
  while (fallocate(descriptor_, 0, 0, bytes) != 0 && errno != EOPNOTSUPP && errno != ENOSYS) {
    if (errno != EINTR) throw_system_error(path_, "reserve " + format_bytes(bytes));
  }
}

void PosixFile::start_sync(std::int64_t offset, std::int64_t bytes) const {
  sync_file_range(descriptor_, offset, bytes, SYNC_FILE_RANGE_WRITE);  // sync() reports any error
}

void PosixFile::sync() const {
  if (fdatasync(descriptor_) != 0 && errno != EINVAL) throw_system_error(path_, "write to it");
}

std::string folder_of(const std::string& path) {
  const std::string parent = std::filesystem::path(path).parent_path();
  return parent.empty() ? "." : parent;
}

std::string follow_links(const std::string& path) {
  std::filesystem::path target = path;
  std::error_code ignored;
  if (std::filesystem::is_other(target, ignored)) return path;  // /dev/stdout may lead to no name
  for (int hops = 0; std::filesystem::is_symlink(target, ignored); ++hops) {
    if (hops == 40) throw InputError(path + ": is a loop of symbolic links; name another output");
    target = target.parent_path() / std::filesystem::read_symlink(target);
  }
  return target;
}

void check_folder(const std::string& path) {
  if (access((folder_of(path) + "/").c_str(), W_OK) != 0)
    throw_system_error(path, "write in " + folder_of(path));
}

std::int64_t space_used_by(const std::string& path) {
  struct stat file {};
  return stat(path.c_str(), &file) == 0 ? file.st_blocks * 512 : 0;
}

void check_room(const std::string& path, std::int64_t bytes, std::int64_t held) {
  if (rlimit limit{};
      getrlimit(RLIMIT_FSIZE, &limit) == 0 && limit.rlim_cur < static_cast<rlim_t>(bytes)) {
    errno = EFBIG;
    throw_system_error(path, "write " + format_bytes(bytes));
  }
  struct statvfs disk {};
  if (statvfs(folder_of(path).c_str(), &disk) != 0 || disk.f_blocks == 0) return;
  const std::int64_t free = static_cast<std::int64_t>(disk.f_bavail * disk.f_frsize) + held;
  if (free < bytes) {
    throw RunError(
        fmt::format("{}: needs {} of space, but its disk has {} free; free some, write elsewhere, "
                    "or ask for fewer maps",
                    path, format_bytes(bytes), format_bytes(free)));
  }
}

}  // namespace ringwalk
