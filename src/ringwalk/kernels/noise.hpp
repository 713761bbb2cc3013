// Standard normals as a pure function of (seed, sample, stream, index) (docs/method.md, "Noise").
#pragma once

#include <cstdint>
#include <span>

#include "ringwalk/kernels/lanes.hpp"

namespace ringwalk {

/// Philox's counter for lane 0; lane i has index + i.
struct Draw {
  std::uint32_t index;
  std::uint32_t stream;
  std::uint64_t sample;
};

/// Two independent normals per lane.
struct ComplexLanes {
  Lanes re;
  Lanes im;
};

/// Each use of noise has its own streams, numbered within the use.
enum class NoiseUse : std::uint32_t { north, south, equator, tail };

constexpr std::uint32_t stream_of(NoiseUse use, std::int64_t number) {
  return (static_cast<std::uint32_t>(use) << 30U) + static_cast<std::uint32_t>(number);
}

/// Philox4x32-10 keyed by the seed, then Box–Muller: one ComplexLanes for each draw.
void draw_normals(std::uint64_t seed, std::span<const Draw> draws, ComplexLanes* normals);

/// The same in half the time: Philox4x32-8, whose counter serves two lanes, then Box–Muller in
/// float32. Each draw's index is even.
void draw_quick_normals(std::uint64_t seed, std::span<const Draw> draws, ComplexLanes* normals);

/// Which of the two a walk and its tail take.
inline auto* walk_normals(int noise_version) {
  return noise_version == 1 ? draw_normals : draw_quick_normals;
}

/// The first 64 bits that Philox gives for lane 0 of a draw.
std::uint64_t draw_bits(std::uint64_t seed, const Draw& draw);

/// w ← pull · (before + after) + kick · w, element by element.
void bridge(double pull, const ComplexLanes* before, const ComplexLanes* after, double kick,
            std::span<ComplexLanes> w);

}  // namespace ringwalk
