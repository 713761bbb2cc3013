// The bits of noise version 2 as docs/method.md defines them, from Random123's Philox.
#pragma once

#include <Random123/philox.h>

#include <array>
#include <cstdint>

#include "ringwalk/kernels/noise.hpp"

namespace ringwalk::test {

/// The radius and the angle of an even lane, and then those of the next.
inline std::array<std::uint32_t, 4> quick_words(std::uint64_t seed, const Draw& draw,
                                                std::uint32_t lane) {
  const auto half = [](std::uint64_t x, unsigned i) {
    return static_cast<std::uint32_t>(x >> 32 * i);
  };
  const auto words = r123::Philox4x32_R<8>()(
      {{(draw.index + lane) / 2, draw.stream, half(draw.sample, 0), half(draw.sample, 1)}},
      {{half(seed, 0), half(seed, 1)}});
  return {words[0], words[1], words[2], words[3]};
}

}  // namespace ringwalk::test
