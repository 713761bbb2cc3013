#include "ringwalk/kernels/stream.hpp"

#include <hwy/cache_control.h>

#include <algorithm>
#include <cstdint>
#include <utility>

#include "ringwalk/kernels/stream_line.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

void stream_kernel(PendingCopy copy) {
  while (stream_line(copy)) {
  }
  std::copy(copy.from, copy.end, copy.to);
  hwy::FlushStream();
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(stream_kernel);

PendingCopy::PendingCopy(std::span<const double> values, double* place)
    : from(values.data()), end(from + values.size()), to(place) {
  while (from < end && reinterpret_cast<std::uintptr_t>(to) % 64 != 0) *to++ = *from++;
}

void PendingCopy::finish() {
  if (to != nullptr) HWY_DYNAMIC_DISPATCH(stream_kernel)(std::exchange(*this, {}));
}

}  // namespace ringwalk
#endif
