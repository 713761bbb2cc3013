#include "ringwalk/walk/walker.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "ringwalk/filter/filter.hpp"
#include "ringwalk/kernels/recursion.hpp"
#include "ringwalk/noise/noise.hpp"

namespace ringwalk {
namespace {

// A walk is one map in one hemisphere.
class Walker : public Source {
 public:
  Walker(const SourceSetting& setting, const WalkedPart& part, Filter filter)
      : filter_(std::move(filter)),
        orders_(part.mixture.orders()),
        state_size_(part.state_size()),
        cells_per_strip_(state_size_ + 2 * std::ssize(setting.design.steps)),
        noise_(setting.design.seed, part.noise, std::ssize(filter_.strips) * cells_per_strip_,
               setting.budget),
        workers_(setting.team.size()) {
    for (Worker& worker : workers_) worker.gains.resize(part.gain_count());
  }

  void begin(std::span<const Frame> frames) override {
    noise_.begin(frames);
    walks_ = 2 * std::ssize(frames);
    steps_per_draw_ = divide_up(noise_.places_per_draw(), 2);
    states_.resize(filter_.strips.size() * walks_ * state_size_);
    for (Worker& worker : workers_) worker.sums.resize(walks_);
  }

  bool make(const Team& /*team*/, int thread, std::int64_t strip, Range steps,
            const StripRows& out) override {
    if (strip >= std::ssize(filter_.strips)) return false;
    Worker& worker = workers_[thread];
    if (steps.begin == 0) start(worker, strip);

    const auto mode = static_cast<std::uint32_t>(filter_.strips[strip].first_mode);
    for (Range run{0, steps.begin}; run.end < steps.end;) {
      run = {run.end, std::min(run.end + steps_per_draw_, steps.end)};
      worker.places.resize(2 * run.size());
      for (std::int64_t i = 0; i < run.size(); ++i) {
        worker.places[2 * i] = {mode, stream_of(NoiseUse::north, run.begin + i)};
        worker.places[2 * i + 1] = {mode, stream_of(NoiseUse::south, run.begin + i)};
      }
      const ComplexLanes* w = noise_.draw(
          worker.places, strip * cells_per_strip_ + state_size_ + 2 * run.begin, worker.noise);
      for (std::int64_t step = run.begin; step < run.end; ++step, w += 2) {
        filter_.gains(filter_.strips[strip], step + 1, worker.gains);
        take_step(worker, strip, 0, w, worker.places.size(),
                  {out.rows.subspan((step - steps.begin) * walks_, walks_), out.column});
      }
    }
    return true;
  }

  void end() override { noise_.end(); }

 private:
  struct alignas(64) Worker {
    std::vector<Lanes> gains;
    std::vector<Place> places;
    Noise::Scratch noise;
    std::vector<ComplexLanes> sums;
  };

  ComplexLanes* state(std::int64_t strip, std::int64_t walk) {
    return &states_[(strip * walks_ + walk) * state_size_];
  }

  void take_step(Worker& worker, std::int64_t strip, std::int64_t first_walk,
                 const ComplexLanes* noise, std::size_t noise_stride, const StripRows& out) {
    advance({orders_, worker.gains.data(), &filter_.strips[strip].amplitude,
             static_cast<std::size_t>(state_size_), state(strip, first_walk), noise, noise_stride,
             worker.sums.data(), out.rows, out.column});
  }

  // Draws the states at the equator.
  void start(Worker& worker, std::int64_t strip) {
    worker.places.resize(state_size_);
    for (int q = 0; q < state_size_; ++q) {
      worker.places[q] = {static_cast<std::uint32_t>(filter_.strips[strip].first_mode),
                          stream_of(NoiseUse::equator, q)};
    }
    const ComplexLanes* white = noise_.draw(worker.places, strip * cells_per_strip_, worker.noise);
    filter_.gains(filter_.strips[strip], 0, worker.gains);
    const ComplexLanes silence{};
    std::array<std::complex<double>, lane_count> unused{};
    for (std::int64_t walk = 0; walk < walks_; walk += 2, white += state_size_) {
      // Row 0 is a step without noise that gives white noise the covariance at the equator.
      ComplexLanes* north = state(strip, walk);
      std::copy_n(white, state_size_, north);
      take_step(worker, strip, walk, &silence, 0, {std::array{unused.data()}, 0});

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

  Filter filter_;
  std::vector<int> orders_;
  int state_size_;
  std::int64_t cells_per_strip_;  // of noise: the equator's, then (step, hemisphere)
  Noise noise_;
  std::int64_t walks_ = 0;
  std::int64_t steps_per_draw_ = 0;
  std::vector<ComplexLanes> states_;  // (strip, walk, component and derivative)
  std::vector<Worker> workers_;
};

double walk_table_bytes(const Design& design, const WalkedPart& part, Progression strips) {
  const auto panels = std::ranges::count_if(nominal_panels(design, part),
                                            [&](Range panel) { return strips.meets(panel); });
  // A panel keeps about three quarters of its terms, and its transitions take the room of one more
  // while it is fitted.
  const double lanes_per_row = (0.75 * static_cast<double>(panels) + 1) * part.gain_count() + 1;
  return lanes_per_row * static_cast<double>(sizeof(Lanes) * (design.steps.size() + 1)) +
         static_cast<double>(sizeof(Strip) * strips.count);
}

}  // namespace

SourcePlan plan_walk(const Design& design, std::size_t part, std::int64_t series) {
  const WalkedPart& walk = design.walks[part];
  const auto strips = static_cast<double>(design.strip_count());
  const double strip_steps = strips * static_cast<double>(design.steps.size());
  const NoiseCost noise(walk.noise, 2 * strip_steps, series, design.maps_per_step());
  const auto table_bytes = [&](Progression own) { return walk_table_bytes(design, walk, own); };

  SourceCost cost;
  cost.per_map = noise.per_map + strip_steps * (25 + 2.5 * walk.gain_count());
  cost.per_batch = noise.per_batch + strip_steps * 9 * walk.gain_count();
  cost.per_split_batch = noise.per_split_batch;
  cost.per_block = strips * 50;  // to fetch a strip's basis
  cost.table_bytes = table_bytes({0, design.strip_count()});
  cost.step_bytes = static_cast<double>(walk.gain_count() * sizeof(Lanes));
  cost.state_bytes = strips * 2 * walk.state_size() * sizeof(ComplexLanes);

  const auto set_up = [&design, part](const SourceSetting& setting) {
    std::optional<Tail> tail;
    setting.world.together([&] { tail.emplace(design, part); });
    Filter filter(design, *tail, setting.strips.below(design.strip_count()), setting.world,
                  setting.team);
    std::unique_ptr<Source> walker;
    setting.world.together(
        [&] { walker = std::make_unique<Walker>(setting, design.walks[part], std::move(filter)); });
    return walker;
  };
  return {fmt::format("the walk (m_max = {})", design.m_max), walk.terms, cost, table_bytes,
          set_up};
}

}  // namespace ringwalk
