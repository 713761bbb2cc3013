#include "ringwalk/walk/walker.hpp"

#include <algorithm>
#include <array>
#include <tuple>

#include "ringwalk/kernels/recursion.hpp"

namespace ringwalk {
namespace {

// Noise is drawn for this many rows at once: enough to keep the processor busy, within L1.
constexpr std::int64_t rows_per_draw = 16;

Draw draw_for(const Strip& strip, NoiseUse use, std::int64_t number, std::int64_t sample) {
  return {static_cast<std::uint32_t>(strip.first_mode), stream_of(use, number),
          static_cast<std::uint64_t>(sample)};
}

}  // namespace

Walker::Walker(const Design& design, const Filter& filter, std::int64_t most_samples)
    : filter_(filter),
      seed_(design.seed),
      orders_(design.mixture.orders()),
      state_size_(design.state_size()),
      states_(filter.strips.size() * most_samples * 2 * state_size_),
      gains_(design.gain_count()),
      draws_(std::max<std::size_t>(rows_per_draw, state_size_)),
      noise_(rows_per_draw),
      scratch_(rows_per_draw) {}

ComplexLanes* Walker::state(std::size_t strip, std::int64_t walk) {
  return &states_[(strip * 2 * samples_.size() + walk) * state_size_];
}

void Walker::take_step(std::size_t strip, std::int64_t first_walk, const ComplexLanes* noise,
                       std::span<std::complex<double>* const> rows, std::size_t column) {
  advance({orders_, gains_.data(), &filter_.strips[strip].amplitude,
           static_cast<std::size_t>(state_size_), state(strip, first_walk), noise, scratch_.data(),
           rows, column});
}

void Walker::start(Range samples) {
  samples_ = samples;
  const ComplexLanes silence{};
  std::array<std::complex<double>, lane_count> unused{};
  for (std::size_t s = 0; s < filter_.strips.size(); ++s) {
    const Strip& strip = filter_.strips[s];
    filter_.gains(strip, 0, gains_);
    for (std::int64_t sample = 0; sample < samples.size(); ++sample) {
      // Row 0 is a step without noise that gives white noise the covariance at the equator.
      ComplexLanes* north = state(s, 2 * sample);
      for (int q = 0; q < state_size_; ++q) {
        draws_[q] = draw_for(strip, NoiseUse::equator, q, samples.begin + sample);
      }
      draw_normals(seed_, std::span(draws_).first(state_size_), north);
      take_step(s, 2 * sample, &silence, std::array{unused.data()}, 0);

      // Seen from the south, the odd derivatives change sign.
      ComplexLanes* south = north + state_size_;
      for (const int order : orders_) {
        for (int q = 0; q < order; ++q, ++north, ++south) {
          const double sign = q % 2 == 0 ? 1 : -1;
          *south = {sign * north->re, sign * north->im};
        }
      }
    }
  }
}

void Walker::walk(Range steps, std::span<std::complex<double>* const> rows) {
  const std::int64_t walks = 2 * samples_.size();
  for (std::size_t s = 0; s < filter_.strips.size(); ++s) {
    const Strip& strip = filter_.strips[s];
    std::int64_t step = steps.begin;
    std::int64_t walk = 0;
    for (auto rest = rows; !rest.empty();) {
      const std::int64_t count = std::min(rows_per_draw, std::ssize(rest));
      for (std::int64_t i = 0, at = step, w = walk; i < count; ++i, ++w) {
        if (w == walks) std::tie(at, w) = std::pair(at + 1, 0);
        draws_[i] = draw_for(strip, w % 2 == 0 ? NoiseUse::north : NoiseUse::south, at,
                             samples_.begin + w / 2);
      }
      draw_normals(seed_, std::span(draws_).first(count), noise_.data());

      for (std::int64_t used = 0; used < count;) {
        if (walk == 0) filter_.gains(strip, step + 1, gains_);
        const std::int64_t together = std::min(count - used, walks - walk);
        take_step(s, walk, &noise_[used], rest.subspan(used, together), s * lane_count);
        used += together;
        walk += together;
        if (walk == walks) std::tie(step, walk) = std::pair(step + 1, 0);
      }
      rest = rest.subspan(count);
    }
  }
}

}  // namespace ringwalk
