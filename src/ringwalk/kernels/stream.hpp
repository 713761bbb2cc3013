// A copy that goes past the caches, for maps that are far larger than they are.
#pragma once

#include <span>

namespace ringwalk {

/// A copy that is made in small steps. Memory takes longer to accept a ring than the processor
/// takes to send it, so the ring FFTs send the last ring's pixels on between their own operations.
class PendingCopy {
 public:
  PendingCopy() = default;
  PendingCopy(std::span<const double> values, double* place);

  /// Copies the rest, after which other threads can see it all.
  void finish();

  // What is left. Unless that is nothing, `to` is the start of a cache line.
  const double* from = nullptr;
  const double* end = nullptr;
  double* to = nullptr;
};

}  // namespace ringwalk
