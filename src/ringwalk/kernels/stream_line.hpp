// The step by which a kernel advances a PendingCopy.
#if defined(RINGWALK_STREAM_LINE_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RINGWALK_STREAM_LINE_HPP
#undef RINGWALK_STREAM_LINE_HPP
#else
#define RINGWALK_STREAM_LINE_HPP
#endif

#include "ringwalk/kernels/stream.hpp"
#include "ringwalk/kernels/vector.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

constexpr int line_doubles = 8;

/// Returns false, and does nothing, if less than a cache line is left.
HWY_INLINE bool stream_line(PendingCopy& copy) {
  if (copy.end - copy.from < line_doubles) return false;
  for (int i = 0; i < line_doubles; i += width)
    hn::Stream(hn::LoadU(d, copy.from + i), d, copy.to + i);
  copy.from += line_doubles;
  copy.to += line_doubles;
  return true;
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
