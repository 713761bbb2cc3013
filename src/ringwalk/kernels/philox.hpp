// Philox4x32 (Salmon et al. 2011) on vectors of counters.
#if defined(RINGWALK_PHILOX_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RINGWALK_PHILOX_HPP
#undef RINGWALK_PHILOX_HPP
#else
#define RINGWALK_PHILOX_HPP
#endif

#include <array>
#include <cstdint>

#include "ringwalk/kernels/vector.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

constexpr hn::RebindToUnsigned<decltype(d)> u64;
using Bits = hn::Vec<decltype(u64)>;

/// Each 32-bit word lies in the low half of a 64-bit lane, where the upper half does no harm.
using Counter = std::array<Bits, 4>;

template <std::size_t Rounds>
class Philox {
 public:
  HWY_INLINE explicit Philox(std::uint64_t key) {
    for (std::uint64_t round = 0; round < Rounds; ++round) {
      keys_[round] = {hn::Set(u64, key + round * 0x9E3779B9U),
                      hn::Set(u64, (key >> 32U) + round * 0xBB67AE85U)};
    }
  }

  /// Turns counters into random bits. Several together hide the multiplier's latency.
  template <std::size_t Together>
  HWY_INLINE void operator()(std::array<Counter, Together>& counters) const {
#pragma GCC unroll 10
    for (const auto& key : keys_) {
#pragma GCC unroll 4
      for (Counter& w : counters) {
        const Bits first = multiply(w[0], 0xD2511F53U);
        const Bits second = multiply(w[2], 0xCD9E8D57U);
        w = {hn::ShiftRight<32>(second) ^ (w[1] ^ key[0]), second,
             hn::ShiftRight<32>(first) ^ (w[3] ^ key[1]), first};
      }
    }
  }

 private:
  // The product of the low halves of each lane.
  static HWY_INLINE Bits multiply(Bits word, std::uint32_t by) {
    constexpr hn::CappedTag<std::uint32_t, 2 * width> u32;
    return hn::MulEven(hn::BitCast(u32, word), hn::Set(u32, by));
  }

  std::array<std::array<Bits, 2>, Rounds> keys_;
};

/// Two words in one lane.
HWY_INLINE Bits join(Bits low, Bits high) {
  return hn::ShiftLeft<32>(high) | (low & hn::Set(u64, 0xFFFFFFFFU));
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
