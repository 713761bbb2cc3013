#include "ringwalk/engine/rings/quad_plan.hpp"

#include <bit>

#include "ringwalk/engine/rings/roots_of_unity.hpp"

namespace ringwalk {
namespace {

// Every pass costs about the same, so they are as few as the registers allow. Only the first has
// no twiddles, and so room for a radix of 8.
std::vector<int> radices_of(std::int64_t length) {
  std::vector<int> radices;
  if (std::countr_zero(static_cast<std::uint64_t>(length)) % 2 != 0) {
    radices.push_back(length % 8 == 0 ? 8 : 2);
    length /= radices[0];
  }
  for (const int radix : {4, 5, 3}) {
    for (; length % radix == 0; length /= radix) radices.push_back(radix);
  }
  return radices;
}

}  // namespace

bool QuadPlan::suits(std::int64_t length) {
  if (length < 2) return false;
  for (const int prime : {2, 3, 5}) {
    while (length % prime == 0) length /= prime;
  }
  return length == 1;
}

QuadPlan::QuadPlan(std::int64_t length) : places{0} {
  RootsOfUnity table;
  const std::complex<double>* roots = table(length, length);
  for (const int radix : radices_of(length)) {
    FftPass pass{radix, std::ssize(places), {}};
    const std::int64_t stride = length / pass.length();
    pass.twiddles.resize(pass.span * (radix - 1));
    std::vector<std::int32_t> joined(pass.length());
    for (std::int64_t j = 0; j < pass.span; ++j) {
      for (int r = 0; r < radix; ++r) {
        if (r > 0) pass.twiddles[j * (radix - 1) + r - 1] = roots[j * r * stride];
        joined[j * radix + r] = static_cast<std::int32_t>(r * pass.span + places[j]);
      }
    }
    places = std::move(joined);
    passes.push_back(std::move(pass));
  }
}

}  // namespace ringwalk
