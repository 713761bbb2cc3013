// Memory for large arrays that are streamed through, or read by another process.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>

#include "ringwalk/range.hpp"

namespace ringwalk {

/// Zeroed address space, in huge pages where the system has them. Only what is touched takes
/// memory.
class HugePages {
 public:
  static constexpr std::int64_t page_bytes = 2 << 20;

  explicit HugePages(std::int64_t bytes)
      : bytes_((divide_up(bytes, page_bytes) + 1) * page_bytes),
        mapping_(mmap(nullptr, bytes_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)),
        start_(mapping_) {
    if (mapping_ == MAP_FAILED) throw std::bad_alloc();
    madvise(mapping_, bytes_, MADV_HUGEPAGE);
    std::size_t room = bytes_;
    std::align(page_bytes, bytes, start_, room);
  }
  HugePages(const HugePages&) = delete;
  HugePages& operator=(const HugePages&) = delete;
  ~HugePages() { munmap(mapping_, bytes_); }

  template <class T>
  [[nodiscard]] T* as() const {
    return static_cast<T*>(start_);
  }

 private:
  std::size_t bytes_;
  void* mapping_;
  void* start_;
};

}  // namespace ringwalk
