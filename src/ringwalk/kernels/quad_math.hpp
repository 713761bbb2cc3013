// Arithmetic on quads.
#if defined(RINGWALK_QUAD_MATH_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RINGWALK_QUAD_MATH_HPP
#undef RINGWALK_QUAD_MATH_HPP
#else
#define RINGWALK_QUAD_MATH_HPP
#endif

#include <hwy/highway.h>

#include <array>
#include <complex>
#include <cstdint>
#include <cstring>
#include <numbers>

#include "ringwalk/kernels/quad.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

// Two complex numbers as they lie in memory, at any address.
HWY_INLINE Four load_two(const std::complex<double>* from) {
  Four value;
  std::memcpy(&value, from, sizeof value);
  return value;
}
HWY_INLINE void store_two(Four value, std::complex<double>* to) {
  std::memcpy(reinterpret_cast<double*>(to), &value, sizeof value);
}

// Without registers of four doubles, GCC would assemble a vector in memory one lane at a time, and
// stall on reading it back two at a time.
constexpr bool wide_registers = HWY_ARCH_X86 && HWY_TARGET <= HWY_AVX2;

HWY_INLINE Four four(double a, double b, double c, double e) {
  if constexpr (wide_registers) return Four{a, b, c, e};
  using Half = double __attribute__((vector_size(16), may_alias));
  Four both;
  reinterpret_cast<Half*>(&both)[0] = Half{a, b};
  reinterpret_cast<Half*>(&both)[1] = Half{c, e};
  return both;
}

// Four of the eight lanes of two vectors.
template <int... lanes>
HWY_INLINE Four pick(Four a, Four b) {
#if HWY_COMPILER_CLANG
  return __builtin_shufflevector(a, b, lanes...);
#else
  using Places = std::int64_t __attribute__((vector_size(32)));
  if constexpr (wide_registers) return __builtin_shuffle(a, b, Places{lanes...});
  return four((lanes < 4 ? a[lanes % 4] : b[lanes % 4])...);
#endif
}

// A plain copy of a quad would go through memory in pieces of 16 bytes.
HWY_INLINE Quad load(const Quad& from) { return {from.re, from.im}; }
HWY_INLINE void store(const Quad& value, Quad& to) {
  to.re = value.re;
  to.im = value.im;
}

HWY_INLINE Quad operator+(const Quad& a, const Quad& b) { return {a.re + b.re, a.im + b.im}; }
HWY_INLINE Quad operator-(const Quad& a, const Quad& b) { return {a.re - b.re, a.im - b.im}; }
HWY_INLINE Quad operator*(double a, const Quad& b) { return {a * b.re, a * b.im}; }
HWY_INLINE Quad operator*(const Quad& a, const Quad& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
HWY_INLINE Quad conj(const Quad& a) { return {a.re, -a.im}; }
HWY_INLINE Quad times_i(const Quad& a) { return {-a.im, a.re}; }

HWY_INLINE Quad four_of(const std::complex<double>& z) {
  const double re = z.real();
  const double im = z.imag();
  return {four(re, re, re, re), four(im, im, im, im)};
}

#if HWY_TARGET == HWY_AVX3
// A quad in one register, which serves wherever its lanes stay apart.
struct Held {
  using Eight = double __attribute__((vector_size(64), may_alias));
  Eight parts;
};

HWY_INLINE Held hold(const Quad& from) { return {*reinterpret_cast<const Held::Eight*>(&from)}; }
HWY_INLINE void store(Held value, Quad& to) { *reinterpret_cast<Held::Eight*>(&to) = value.parts; }
HWY_INLINE Held operator+(Held a, Held b) { return {a.parts + b.parts}; }
HWY_INLINE Held operator-(Held a, Held b) { return {a.parts - b.parts}; }
HWY_INLINE Held operator*(double a, Held b) { return {a * b.parts}; }
HWY_INLINE Held times_i(Held a) {
  const Held::Eight swapped = _mm512_maskz_shuffle_f64x2(0xFF, a.parts, a.parts, _MM_PERM_BADC);
  return {swapped * Held::Eight{-1, -1, -1, -1, 1, 1, 1, 1}};
}
HWY_INLINE Held turned(Held a, const std::complex<double>& by) {
  return by.real() * a + by.imag() * times_i(a);
}
#else
using Held = Quad;
HWY_INLINE Held hold(const Quad& from) { return load(from); }
HWY_INLINE Held turned(const Held& a, const std::complex<double>& by) { return a * four_of(by); }
#endif

// x_j ← Σ_k x_k exp(2πi jk/R), for R of 2, 3, 4, 5 and 8.

template <class Q>
HWY_INLINE void butterfly(std::array<Q, 2>& x) {
  x = {x[0] + x[1], x[0] - x[1]};
}

template <class Q>
HWY_INLINE void butterfly(std::array<Q, 3>& x) {
  const Q sum = x[1] + x[2];
  const Q even = x[0] - 0.5 * sum;
  const Q odd = times_i(std::numbers::sqrt3 / 2 * (x[1] - x[2]));
  x = {x[0] + sum, even + odd, even - odd};
}

template <class Q>
HWY_INLINE void butterfly(std::array<Q, 4>& x) {
  const Q a = x[0] + x[2];
  const Q b = x[0] - x[2];
  const Q c = x[1] + x[3];
  const Q e = times_i(x[1] - x[3]);
  x = {a + c, b + e, a - c, b - e};
}

template <class Q>
HWY_INLINE void butterfly(std::array<Q, 5>& x) {
  constexpr double cos72 = (std::numbers::phi - 1) / 2;
  constexpr double cos144 = -std::numbers::phi / 2;
  constexpr double sin72 = 0.95105651629515357212;
  constexpr double sin144 = sin72 / std::numbers::phi;
  const Q a = x[1] + x[4];
  const Q b = x[1] - x[4];
  const Q c = x[2] + x[3];
  const Q e = x[2] - x[3];
  const Q even1 = x[0] + cos72 * a + cos144 * c;
  const Q even2 = x[0] + cos144 * a + cos72 * c;
  const Q odd1 = times_i(sin72 * b + sin144 * e);
  const Q odd2 = times_i(sin144 * b - sin72 * e);
  x = {x[0] + a + c, even1 + odd1, even2 + odd2, even2 - odd2, even1 - odd1};
}

template <class Q>
HWY_INLINE void butterfly(std::array<Q, 8>& x) {
  std::array even{x[0], x[2], x[4], x[6]};
  std::array odd{x[1], x[3], x[5], x[7]};
  butterfly(even);
  butterfly(odd);
  odd = {odd[0], std::numbers::sqrt2 / 2 * (odd[1] + times_i(odd[1])), times_i(odd[2]),
         std::numbers::sqrt2 / 2 * (times_i(odd[3]) - odd[3])};
  x = {even[0] + odd[0], even[1] + odd[1], even[2] + odd[2], even[3] + odd[3],
       even[0] - odd[0], even[1] - odd[1], even[2] - odd[2], even[3] - odd[3]};
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
