// Memory for large arrays that are streamed through, or read by another process.
#pragma once

#include <sys/mman.h>

#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <optional>

#include "ringwalk/range.hpp"

namespace ringwalk {

/// Zeroed address space, in huge pages where the system has them. Only what is touched takes
/// memory.
class HugePages {
 public:
  static constexpr std::int64_t page_bytes = 2 << 20;

  /// The memory that so many bytes take. An array far smaller than a huge page gets none.
  static std::int64_t footprint(std::int64_t bytes) {
    const std::int64_t page = bytes < page_bytes / 4 ? 4096 : page_bytes;
    return divide_up(bytes, page) * page;
  }

  explicit HugePages(std::int64_t bytes)
      : bytes_(footprint(bytes) + page_bytes),
        mapping_(mmap(nullptr, bytes_, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0)),
        start_(mapping_) {
    if (mapping_ == MAP_FAILED) throw std::bad_alloc();
    std::size_t room = bytes_;
    std::align(page_bytes, bytes, start_, room);
    madvise(mapping_, bytes_, footprint(bytes) < page_bytes ? MADV_NOHUGEPAGE : MADV_HUGEPAGE);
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

/// Room for doubles in such pages.
class HugeArray {
 public:
  /// If it must grow, its values are lost.
  void reserve(std::int64_t size) {
    if (memory_ && size <= size_) return;
    memory_.reset();
    memory_.emplace(size * std::int64_t{sizeof(double)});
    size_ = size;
  }
  [[nodiscard]] double* data() const { return memory_->as<double>(); }

 private:
  std::optional<HugePages> memory_;
  std::int64_t size_ = 0;
};

}  // namespace ringwalk
