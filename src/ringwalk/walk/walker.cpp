#include "ringwalk/walk/walker.hpp"

#include <algorithm>

#include "ringwalk/kernels/recursion.hpp"

namespace ringwalk {
namespace {

// Noise is drawn for this many moves at once: enough to keep the pipelines full, within L1.
constexpr std::int64_t moves_per_draw = 8;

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
      draws_(std::max<std::size_t>(2 * moves_per_draw, state_size_)),
      noise_(draws_.size()) {}

ComplexLanes* Walker::state(std::size_t strip, std::int64_t sample) {
  return &states_[(strip * samples_.size() + sample) * 2 * state_size_];
}

void Walker::start(Range samples) {
  samples_ = samples;
  const std::array<ComplexLanes, 2> silence{};
  std::array<std::complex<double>, lane_count> unused{};
  for (std::size_t s = 0; s < filter_.strips.size(); ++s) {
    const Strip& strip = filter_.strips[s];
    filter_.gains(strip, 0, gains_);
    for (std::int64_t sample = 0; sample < samples.size(); ++sample) {
      // Row 0 is a step without noise that gives white noise the covariance at the equator.
      ComplexLanes* north = state(s, sample);
      for (int q = 0; q < state_size_; ++q) {
        draws_[q] = draw_for(strip, NoiseUse::equator, q, samples.begin + sample);
      }
      draw_normals(seed_, std::span(draws_).first(state_size_), north);
      advance({orders_,
               gains_.data(),
               &strip.amplitude,
               silence.data(),
               north,
               {unused.data(), unused.data()}});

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

void Walker::walk(Range steps, std::span<const Rows> rows) {
  // A move is one step of one sample.
  struct Move {
    std::int64_t step;
    std::int64_t sample;
  };
  const auto next = [&](Move& move) {
    move = move.sample + 1 < samples_.size() ? Move{move.step, move.sample + 1}
                                             : Move{move.step + 1, 0};
  };

  for (std::size_t s = 0; s < filter_.strips.size(); ++s) {
    const Strip& strip = filter_.strips[s];
    Move drawn{steps.begin, 0};
    Move taken = drawn;
    for (std::int64_t first = 0; first < std::ssize(rows); first += moves_per_draw) {
      const std::int64_t count = std::min(moves_per_draw, std::ssize(rows) - first);
      for (std::int64_t i = 0; i < count; ++i, next(drawn)) {
        const std::int64_t sample = samples_.begin + drawn.sample;
        draws_[2 * i] = draw_for(strip, NoiseUse::north, drawn.step, sample);
        draws_[2 * i + 1] = draw_for(strip, NoiseUse::south, drawn.step, sample);
      }
      draw_normals(seed_, std::span(draws_).first(2 * count), noise_.data());

      for (std::int64_t i = 0; i < count; ++i, next(taken)) {
        if (taken.sample == 0) filter_.gains(strip, taken.step + 1, gains_);
        const auto [north, south] = rows[first + i];
        advance({orders_,
                 gains_.data(),
                 &strip.amplitude,
                 &noise_[2 * i],
                 state(s, taken.sample),
                 {north + s * lane_count, south + s * lane_count}});
      }
    }
  }
}

}  // namespace ringwalk
