#include "ringwalk/kernels/stream.hpp"

#include <hwy/cache_control.h>

#include <algorithm>
#include <cstdint>

#include "ringwalk/kernels/vector.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

void stream_kernel(const double* from, const double* end, double* to) {
  while (from < end && reinterpret_cast<std::uintptr_t>(to) % sizeof(Real) != 0) *to++ = *from++;
  for (; end - from >= width; from += width, to += width) hn::Stream(hn::LoadU(d, from), d, to);
  std::copy(from, end, to);
  hwy::FlushStream();
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(stream_kernel);

void stream_to_memory(std::span<const double> values, double* to) {
  HWY_DYNAMIC_DISPATCH(stream_kernel)(values.data(), values.data() + values.size(), to);
}

}  // namespace ringwalk
#endif
