#include "ringwalk/kernels/noise.hpp"

#include <algorithm>
#include <bit>
#include <cstring>
#include <numbers>

#include "ringwalk/kernels/box_muller.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

constexpr std::uint64_t mantissa = (1ULL << 52U) - 1;
constexpr std::uint64_t bits_of(double value) { return std::bit_cast<std::uint64_t>(value); }

// The bits of (word 1, word 0) go to `re` and those of (word 3, word 2) to `im`.
HWY_INLINE void store_bits(const Philox<10>& philox, const Draw& draw, ComplexLanes& out) {
  constexpr int together = std::min(lane_count / width, 4);
  for (int lane = 0; lane < lane_count; lane += together * width) {
    std::array<Counter, together> words;
    for (int v = 0; v < together; ++v) {
      words[v] = {hn::Set(u64, draw.index) + hn::Iota(u64, lane + v * width),
                  hn::Set(u64, draw.stream), hn::Set(u64, draw.sample),
                  hn::Set(u64, draw.sample >> 32U)};
    }
    philox(words);
    for (int v = 0; v < together; ++v) {
      const int at = lane + v * width;
      hn::Store(hn::BitCast(d, join(words[v][0], words[v][1])), d, out.re.data() + at);
      hn::Store(hn::BitCast(d, join(words[v][2], words[v][3])), d, out.im.data() + at);
    }
  }
}

// Horner's rule on the even and the odd terms apart, which halves the chain of dependent
// operations.
template <std::size_t N>
HWY_INLINE Real polynomial(Real x, const std::array<double, N>& c) {
  std::array<Real, 2> sums;
#pragma GCC unroll 16
  for (int j = N - 1; j >= 0; --j) {
    const Real term = hn::Set(d, c[j]);
    sums[j % 2] = j + 2 >= int{N} ? term : hn::MulAdd(sums[j % 2], x * x, term);
  }
  return hn::MulAdd(sums[1], x, sums[0]);
}

// (i + ½)/2^52, with i the low 52 bits.
HWY_INLINE Real uniform(Bits bits) {
  const Bits from_one_to_two = (bits & hn::Set(u64, mantissa)) | hn::Set(u64, bits_of(1));
  return hn::BitCast(d, from_one_to_two) - hn::Set(d, 1 - 0x1p-53);
}

// √(−2 ln u), up to 8.57, with the sign of the top bit.
HWY_INLINE Real signed_radius(Bits bits) {
  // u = 2^−e f with √½ ≤ f < √2, and ln f = 2 artanh s with s = (f − 1)/(f + 1).
  constexpr std::uint64_t root_half = bits_of(std::numbers::sqrt2 / 2);
  const Bits shifted = hn::BitCast(u64, uniform(bits)) + hn::Set(u64, bits_of(1) - root_half);
  const Real f = hn::BitCast(d, (shifted & hn::Set(u64, mantissa)) + hn::Set(u64, root_half));
  const Real e = hn::Set(d, 0x1p52 + 1023) -
                 hn::BitCast(d, hn::ShiftRight<52>(shifted) | hn::Set(u64, bits_of(0x1p52)));
  const Real s = (hn::Set(d, 1) - f) / (hn::Set(d, 1) + f);
  constexpr std::array artanh{4.0,      4.0 / 3,  4.0 / 5,  4.0 / 7,  4.0 / 9,
                              4.0 / 11, 4.0 / 13, 4.0 / 15, 4.0 / 17, 4.0 / 19};
  const Real square =
      hn::MulAdd(s, polynomial(s * s, artanh), e * hn::Set(d, 2 * std::numbers::ln2));
  return hn::Xor(hn::Sqrt(square), hn::And(hn::BitCast(d, bits), hn::SignBit(d)));
}

// The Taylor coefficients of cos(πx/2), or of sin(πx/2)/x, in x².
template <std::size_t N>
constexpr std::array<double, N> quarter_turn_series(int first_power) {
  constexpr long double angle = std::numbers::pi_v<long double> / 2;
  std::array<double, N> c{};
  long double term = first_power == 0 ? 1 : angle;
  for (int n = first_power; double& coefficient : c) {
    coefficient = static_cast<double>(term);
    term *= -angle * angle / ((n + 1) * (n + 2));
    n += 2;
  }
  return c;
}

// A uniform angle within ±45°; the top bit swaps cosine and sine, and the radius has a sign.
HWY_INLINE void rotate(double* radius_then_re, double* bits_then_im) {
  constexpr auto cosine_series = quarter_turn_series<9>(0);
  constexpr auto sine_series = quarter_turn_series<8>(1);
  const Real radius = hn::Load(d, radius_then_re);
  const Real bits = hn::Load(d, bits_then_im);
  const Real x = uniform(hn::BitCast(u64, bits)) - hn::Set(d, 0.5);
  const Real cosine = radius * polynomial(x * x, cosine_series);
  const Real sine = radius * x * polynomial(x * x, sine_series);
  const auto swap =
      hn::RebindMask(d, hn::TestBit(hn::BitCast(u64, bits), hn::Set(u64, 1ULL << 63U)));
  hn::Store(hn::IfThenElse(swap, sine, cosine), d, radius_then_re);
  hn::Store(hn::IfThenElse(swap, cosine, sine), d, bits_then_im);
}

// Three passes, as short loops keep more independent vectors in flight than one long one.
void normals_kernel(std::uint64_t seed, std::span<const Draw> draws, ComplexLanes* normals) {
  const std::span all(normals, draws.size());
  const Philox<10> philox(seed);
  for (std::size_t i = 0; i < all.size(); ++i) store_bits(philox, draws[i], all[i]);
  for (ComplexLanes& w : all) {
    for (int lane = 0; lane < lane_count; lane += width) {
      double* re = w.re.data() + lane;
      hn::Store(signed_radius(hn::BitCast(u64, hn::Load(d, re))), d, re);
    }
  }
  for (ComplexLanes& w : all) {
    for (int lane = 0; lane < lane_count; lane += width) {
      rotate(w.re.data() + lane, w.im.data() + lane);
    }
  }
}

// Its authors know of no flaw with eight rounds or more, but have doubts about seven.
using QuickPhilox = Philox<8>;

// One draw on its way from bits to normals.
struct alignas(64) QuickDraw {
  std::array<std::uint32_t, lane_count> radius;
  std::array<std::uint32_t, lane_count> angle;
  std::array<float, lane_count> first;
  std::array<float, lane_count> second;
};

HWY_INLINE void store_in_turn(Bits even, Bits odd, std::uint32_t* words) {
#if HWY_TARGET == HWY_SCALAR
  words[0] = static_cast<std::uint32_t>(hn::GetLane(even));
  words[1] = static_cast<std::uint32_t>(hn::GetLane(odd));
#else
  hn::Store(hn::BitCast(w32, join(even, odd)), w32, words);
#endif
}

// Of two draws. Words 0 and 1 of a counter go to an even lane, and words 2 and 3 to the next.
HWY_INLINE void store_quick_bits(const QuickPhilox& philox, std::array<const Draw*, 2> draws,
                                 QuickDraw* out) {
  for (int lane = 0; lane < lane_count; lane += 2 * width) {
    std::array<Counter, 2> words;
    for (int i = 0; i < 2; ++i) {
      const auto& [index, stream, sample] = *draws[i];
      words[i] = {hn::Set(u64, index / 2) + hn::Iota(u64, lane / 2), hn::Set(u64, stream),
                  hn::Set(u64, sample), hn::ShiftRight<32>(hn::Set(u64, sample))};
    }
    philox(words);
    for (int i = 0; i < 2; ++i) {
      store_in_turn(words[i][0], words[i][2], &out[i].radius[lane]);
      store_in_turn(words[i][1], words[i][3], &out[i].angle[lane]);
    }
  }
}

// In passes, as for the other normals.
HWY_INLINE void store_quick_normals(std::span<QuickDraw> draws, ComplexLanes* out) {
  for (QuickDraw& draw : draws) {
    for (int lane = 0; lane < lane_count; lane += float_width) {
      const Reduced u = reduced(hn::Load(w32, &draw.radius[lane]));
      hn::Store(u.e, f32, &draw.first[lane]);
      hn::Store(u.s, f32, &draw.second[lane]);
    }
  }
  for (QuickDraw& draw : draws) {
    for (int lane = 0; lane < lane_count; lane += float_width) {
      const Reduced u{hn::Load(f32, &draw.first[lane]), hn::Load(f32, &draw.second[lane])};
      const Float radius = radius_of(hn::Load(w32, &draw.radius[lane]), u);
      const Turn turn = turn_of(hn::Load(w32, &draw.angle[lane]));
      hn::Store(radius * turn.cosine, f32, &draw.first[lane]);
      hn::Store(radius * turn.sine, f32, &draw.second[lane]);
    }
  }
  for (const QuickDraw& draw : draws) {
    for (int lane = 0; lane < lane_count; lane += width) {
      hn::Store(widened(&draw.first[lane]), d, out->re.data() + lane);
      hn::Store(widened(&draw.second[lane]), d, out->im.data() + lane);
    }
    ++out;
  }
}

void quick_normals_kernel(std::uint64_t seed, std::span<const Draw> draws, ComplexLanes* normals) {
  const QuickPhilox philox(seed);
  std::array<QuickDraw, 16> some;
  for (std::size_t count = 0; !draws.empty(); draws = draws.subspan(count), normals += count) {
    count = std::min(draws.size(), some.size());
    for (std::size_t i = 0; i < count; i += 2)
      store_quick_bits(philox, {&draws[i], &draws[std::min(i + 1, count - 1)]}, &some[i]);
    store_quick_normals(std::span(some).first(count), normals);
  }
}

std::uint64_t bits_kernel(std::uint64_t seed, const Draw& draw) {
  ComplexLanes bits;
  store_bits(Philox<10>(seed), draw, bits);
  std::uint64_t first = 0;
  std::memcpy(&first, bits.re.data(), sizeof(first));
  return first;
}

void bridge_kernel(double pull, const ComplexLanes* before, const ComplexLanes* after, double kick,
                   std::span<ComplexLanes> w) {
  const auto* left = reinterpret_cast<const double*>(before);
  const auto* right = reinterpret_cast<const double*>(after);
  auto* middle = reinterpret_cast<double*>(w.data());
  for (std::size_t i = 0; i < 2 * lane_count * w.size(); i += width) {
    const Real ends = hn::Load(d, left + i) + hn::Load(d, right + i);
    hn::Store(hn::MulAdd(hn::Set(d, pull), ends, hn::Set(d, kick) * hn::Load(d, middle + i)), d,
              middle + i);
  }
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(normals_kernel);
HWY_EXPORT(quick_normals_kernel);
HWY_EXPORT(bits_kernel);
HWY_EXPORT(bridge_kernel);

void draw_normals(std::uint64_t seed, std::span<const Draw> draws, ComplexLanes* normals) {
  HWY_DYNAMIC_DISPATCH(normals_kernel)(seed, draws, normals);
}

void draw_quick_normals(std::uint64_t seed, std::span<const Draw> draws, ComplexLanes* normals) {
  HWY_DYNAMIC_DISPATCH(quick_normals_kernel)(seed, draws, normals);
}

std::uint64_t draw_bits(std::uint64_t seed, const Draw& draw) {
  return HWY_DYNAMIC_DISPATCH(bits_kernel)(seed, draw);
}

void bridge(double pull, const ComplexLanes* before, const ComplexLanes* after, double kick,
            std::span<ComplexLanes> w) {
  HWY_DYNAMIC_DISPATCH(bridge_kernel)(pull, before, after, kick, w);
}

}  // namespace ringwalk
#endif
