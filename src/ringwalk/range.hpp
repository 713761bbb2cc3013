// A half-open range of indices.
#pragma once

#include <cstdint>

namespace ringwalk {

struct Range {
  std::int64_t begin = 0;
  std::int64_t end = 0;

  [[nodiscard]] std::int64_t size() const { return end - begin; }
  [[nodiscard]] bool overlaps(Range other) const {
    return size() > 0 && other.size() > 0 && begin < other.end && other.begin < end;
  }
  /// Part `index` of `count` consecutive parts whose sizes differ by at most 1.
  [[nodiscard]] Range part(std::int64_t index, std::int64_t count) const {
    return {begin + size() * index / count, begin + size() * (index + 1) / count};
  }
};

constexpr std::int64_t divide_up(std::int64_t a, std::int64_t b) { return (a + b - 1) / b; }

}  // namespace ringwalk
