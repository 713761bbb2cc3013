// The vector type of the kernels.
// Its guard is Highway's kind, which opens once for each instruction set.
#if defined(RINGWALK_VECTOR_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RINGWALK_VECTOR_HPP
#undef RINGWALK_VECTOR_HPP
#else
#define RINGWALK_VECTOR_HPP
#endif

#include <hwy/highway.h>

#include "ringwalk/kernels/lanes.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

namespace hn = hwy::HWY_NAMESPACE;

constexpr hn::CappedTag<double, lane_count> d;
constexpr int width = static_cast<int>(hn::MaxLanes(d));
using Real = hn::Vec<decltype(d)>;

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
