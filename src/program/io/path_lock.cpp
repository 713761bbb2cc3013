#include "program/io/path_lock.hpp"

#include <fcntl.h>
#include <sys/file.h>

#include <cerrno>

#include "ringwalk/error.hpp"

namespace ringwalk {
namespace {

enum class Lock { held, taken, unsupported };

Lock outcome_of(int status) {
  if (status == 0) return Lock::held;
  return errno == EAGAIN || errno == EACCES ? Lock::taken : Lock::unsupported;
}

Lock lock_by_fcntl(int descriptor) {
  struct flock whole_file {};
  whole_file.l_type = F_WRLCK;
  const Lock lock = outcome_of(fcntl(descriptor, F_OFD_SETLK, &whole_file));
  return lock == Lock::unsupported ? outcome_of(fcntl(descriptor, F_SETLK, &whole_file)) : lock;
}

// Only fcntl's lock reaches other nodes on GPFS, and only flock's is seen by release 1.0.0.
Lock lock_both_ways(int descriptor) {
  const Lock by_flock = outcome_of(flock(descriptor, LOCK_EX | LOCK_NB));
  if (by_flock == Lock::taken) return by_flock;
  const Lock by_fcntl = lock_by_fcntl(descriptor);
  if (by_fcntl != Lock::taken) return by_fcntl == Lock::held ? by_fcntl : by_flock;
  // Network file systems may make one kind of lock out of the other. Then it is our own that is in
  // the way, and one lock serves for both.
  flock(descriptor, LOCK_UN);
  return lock_by_fcntl(descriptor);
}

}  // namespace

PathLock::PathLock(const std::string& path) {
  check_folder(path);
  // The last holder may remove the lock file between our opening it and our locking it.
  do {
    file_.emplace(path + ".partial.lock", O_RDWR | O_CREAT);
    const Lock lock = lock_both_ways(file_->descriptor());
    if (lock == Lock::taken) {
      throw RunError(path +
                     ": another run is writing it; wait for that run, or choose another path");
    }
    held_ = lock == Lock::held;
  } while (held_ && !file_->in_place());
}

}  // namespace ringwalk
