// The vector type of the kernels. Included once for each instruction set, so it has no guard.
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
