// Box–Muller in float32. Every operation is exactly rounded and none is fused, so all instruction
// sets give the same bits.
#if defined(RINGWALK_BOX_MULLER_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RINGWALK_BOX_MULLER_HPP
#undef RINGWALK_BOX_MULLER_HPP
#else
#define RINGWALK_BOX_MULLER_HPP
#endif

#include <bit>
#include <cstdint>
#include <numbers>

#include "ringwalk/kernels/philox.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

constexpr hn::CappedTag<float, 2 * width> f32;
constexpr hn::RebindToUnsigned<decltype(f32)> w32;
constexpr hn::RebindToSigned<decltype(f32)> i32;
constexpr int float_width = static_cast<int>(hn::MaxLanes(f32));
using Float = hn::Vec<decltype(f32)>;
using Word = hn::Vec<decltype(w32)>;

/// c_0 + c_1 x + ...
template <class... Rest>
HWY_INLINE Float series(Float x, double first, Rest... rest) {
  const Float term = hn::Set(f32, static_cast<float>(first));
  if constexpr (sizeof...(rest) == 0) {
    return term;
  } else {
    return term + x * series(x, rest...);
  }
}

/// u = 2^−e f with √½ ≤ f < √2, so that −ln u = e ln 2 + 2 artanh s with s = (1 − f)/(1 + f).
struct Reduced {
  Float e;
  Float s;
};

/// Of u = (the high 31 bits + ½)/2³¹.
HWY_INLINE Reduced reduced(Word bits) {
  constexpr auto root_half = std::bit_cast<std::uint32_t>(std::numbers::sqrt2_v<float> / 2);
  const Float one = hn::Set(f32, 1);
  const Float scaled =
      hn::ConvertTo(f32, hn::BitCast(i32, hn::ShiftRight<1>(bits))) + hn::Set(f32, 0.5F);
  const Word shifted = hn::BitCast(w32, scaled) - hn::Set(w32, root_half);
  const Float f = hn::BitCast(f32, (shifted & hn::Set(w32, 0x7FFFFFU)) + hn::Set(w32, root_half));
  return {hn::ConvertTo(f32, hn::Set(i32, 31) - hn::ShiftRight<23>(hn::BitCast(i32, shifted))),
          (one - f) / (one + f)};
}

/// √(−2 ln u), up to 6.66, with the sign of the lowest bit.
HWY_INLINE Float radius_of(Word bits, Reduced u) {
  const Float square = u.e * hn::Set(f32, 2 * std::numbers::ln2_v<float>) +
                       u.s * series(u.s * u.s, 4.0, 4.0 / 3, 4.0 / 5, 4.0 / 7);
  return hn::Xor(hn::Sqrt(square), hn::BitCast(f32, hn::ShiftLeft<31>(bits)));
}

struct Turn {
  Float cosine;
  Float sine;
};

/// The low 31 bits give an angle within ±45°, and the top bit swaps its cosine and sine. With the
/// sign of the radius, that covers the circle.
HWY_INLINE Turn turn_of(Word bits) {
  const Float x = hn::ConvertTo(f32, hn::BitCast(i32, bits + bits + hn::Set(w32, 1))) *
                  hn::Set(f32, std::numbers::pi_v<float> * 0x1p-33F);
  const Float cosine = series(x * x, 1.0, -1.0 / 2, 1.0 / 24, -1.0 / 720, 1.0 / 40320);
  const Float sine = x * series(x * x, 1.0, -1.0 / 6, 1.0 / 120, -1.0 / 5040, 1.0 / 362880);
  const auto swap = hn::RebindMask(f32, hn::BitCast(i32, bits) < hn::Zero(i32));
  return {hn::IfThenElse(swap, sine, cosine), hn::IfThenElse(swap, cosine, sine)};
}

HWY_INLINE Real widened(const float* values) {
  return hn::PromoteTo(d, hn::Load(hn::Rebind<float, decltype(d)>(), values));
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
