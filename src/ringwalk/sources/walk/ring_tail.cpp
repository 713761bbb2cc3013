#include "ringwalk/sources/walk/ring_tail.hpp"

#include <algorithm>
#include <numbers>

#include "ringwalk/kernels/recursion.hpp"
#include "ringwalk/sources/noise/noise.hpp"
#include "ringwalk/sources/walk/filter/tail.hpp"

namespace ringwalk {
namespace {

std::int64_t tail_strips(const RingPlan& plan) {
  return plan.grid.longest_ring() / 2 / lane_count + 1;
}

// Each Fourier bin b of a ring gets white noise, which travels as part of mode b.
class RingTail : public Source {
 public:
  RingTail(const SourceSetting& setting, std::size_t part)
      : plan_(setting.plan),
        tail_(plan_, part),
        strips_(setting.strips.below(tail_strips(plan_))),
        noise_(setting.seed, plan_.walks[part].noise,
               strips_.count * 2 * std::ssize(plan_.ring_pairs), setting.budget),
        normals_(walk_normals(plan_.noise_version)),
        workers_(setting.team.size()) {
    for (const RingPair& pair : plan_.ring_pairs) {
      ComplexLanes& turn = unshift_.emplace_back(ComplexLanes{1, 0});
      const Ring& ring = ring_of(pair, 0);
      for (int i = 0; ring.shifted && i < lane_count; ++i) {
        turn.re[i] = half_pixel_back(ring, i).real();
        turn.im[i] = half_pixel_back(ring, i).imag();
      }
    }
  }

  void begin(std::span<const Frame> frames) override {
    noise_.begin(frames);
    walks_ = 2 * std::ssize(frames);
  }

  bool make(const Team& /*team*/, int thread, std::int64_t strip, Range pairs,
            const StripRows& out) override {
    if (strip >= strips_.count) return false;
    const std::int64_t first_bin = strips_[strip] * lane_count;
    const auto has_bins = [&](std::int64_t pair) {
      return 2 * first_bin <= std::ranges::max(plan_.ring_pairs[pair].ring_sizes);
    };
    Range live = pairs;
    while (live.size() > 0 && !has_bins(live.end - 1)) --live.end;
    if (live.size() == 0) return false;

    Worker& worker = workers_[thread];
    for (Range run{0, live.begin}; run.end < live.end;) {
      run = {run.end, std::min(run.end + divide_up(noise_.places_per_draw(), 2), live.end)};
      worker.places.clear();
      for (std::int64_t pair = run.begin; pair < run.end; ++pair) {
        for (const std::int64_t ring : plan_.ring_pairs[pair].rings) {
          worker.places.push_back({static_cast<std::uint32_t>(first_bin),
                                   stream_of(NoiseUse::tail, std::max<std::int64_t>(ring, 0))});
        }
      }
      const ComplexLanes* w =
          noise_.draw(worker.places, 2 * (strip * std::ssize(plan_.ring_pairs) + run.begin),
                      worker.noise, normals_);
      for (std::int64_t pair = run.begin; pair < run.end; ++pair, w += 2) {
        const auto [north, south] = plan_.ring_pairs[pair].ring_sizes;
        std::array<ComplexLanes, 2> factors;
        factors[0] = factor(pair, 0, first_bin);
        factors[1] = north == south ? factors[0] : factor(pair, 1, first_bin);
        add_noise(factors, w, worker.places.size(),
                  out.rows.subspan((pair - pairs.begin) * walks_, walks_), out.column);
      }
    }
    return true;
  }

  [[nodiscard]] bool adds() const override { return true; }
  void end() override { noise_.end(); }

 private:
  struct alignas(64) Worker {
    std::vector<Place> places;
    Noise::Scratch noise;
  };

  // The ring on this side, or else its mirror image.
  [[nodiscard]] const Ring& ring_of(const RingPair& pair, int side) const {
    return plan_.grid.rings()[pair.rings[pair.rings[side] != no_ring ? side : 1 - side]];
  }

  static std::complex<double> half_pixel_back(const Ring& ring, std::int64_t bin) {
    return std::polar(
        1.0, -std::numbers::pi * static_cast<double>(bin) / static_cast<double>(ring.size));
  }

  // What turns two unit normals into the tail of each bin, once the ring is folded and shifted.
  [[nodiscard]] ComplexLanes factor(std::int64_t pair, int side, std::int64_t first_bin) const {
    const Ring& ring = ring_of(plan_.ring_pairs[pair], side);
    const auto last = static_cast<int>(ring.size / 2 - first_bin);
    if (last < 0) return {};
    Lanes variance =
        0.5 * tail_.bin_variance(pair, side, each_lane([&](int i) {
                                   return static_cast<int>(first_bin) + std::min(i, last);
                                 }));
    // Bin 0 and the Nyquist bin are real, and have all their variance in that part; the fold makes
    // the Nyquist bin 2 Re g.
    if (first_bin == 0) variance[0] *= 2;
    if (last < lane_count && ring.size % 2 == 0) variance[last] /= 2;
    for (int i = last + 1; i < lane_count; ++i) variance[i] = 0;

    const Lanes deviation = sqrt(variance);
    if (!ring.shifted) return {deviation, 0};
    const std::complex<double> first = half_pixel_back(ring, first_bin);
    const auto& [re, im] = unshift_[pair];
    return {deviation * (first.real() * re - first.imag() * im),
            deviation * (first.real() * im + first.imag() * re)};
  }

  const RingPlan& plan_;
  Tail tail_;
  Progression strips_;
  Noise noise_;
  FreshNormals normals_;
  std::vector<ComplexLanes> unshift_;  // for each ring pair, half_pixel_back() of the first bins
  std::int64_t walks_ = 0;
  std::vector<Worker> workers_;
};

}  // namespace

SourcePlan plan_ring_tail(const RingPlan& plan, std::size_t part, std::int64_t series) {
  const double places = static_cast<double>(pixels_on(plan.ring_pairs)) / (2 * lane_count);
  const NoiseCost noise(plan, plan.walks[part].noise, places, series);
  const auto bytes = static_cast<double>(plan.ring_pairs.size() * 4 * sizeof(Lanes));

  SourceCost cost;
  cost.per_map = noise.per_map + 30 * places;
  cost.per_batch = noise.per_batch + 80 * places;
  cost.per_split_batch = noise.per_split_batch;
  cost.uneven = true;
  return {"the tail", {}, cost, [=](Progression) { return bytes; }, local_set_up<RingTail>(part)};
}

}  // namespace ringwalk
