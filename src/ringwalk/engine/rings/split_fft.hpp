// The transform of a ring whose length is 8 times a product of twos, threes and fives.
#pragma once

#include <complex>
#include <cstdint>
#include <vector>

#include "ringwalk/engine/rings/quad_plan.hpp"

namespace ringwalk {

/// Splits the ring into eight, of every eighth pixel, which are the real and imaginary parts of
/// four complex transforms. Those run side by side in the array of pixels, and end in its order.
class SplitFft {
 public:
  static bool suits(std::int64_t size) { return size % 8 == 0 && QuadPlan::suits(size / 8); }

  explicit SplitFft(std::int64_t size);

  /// As RingFft, from bins 0 to `last`, which is size/2 or else below size/8.
  void operator()(const std::complex<double>* bins, std::int64_t last, double* pixels,
                  PendingCopy& copy) const;

 private:
  std::int64_t octets_;
  QuadPlan plan_;
  std::vector<Quad> near_;  // as in Octets
  std::vector<std::complex<double>> far_;
};

}  // namespace ringwalk
