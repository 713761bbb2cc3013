#include "ringwalk/sources/walk/walker.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <numeric>

#include "ringwalk/kernels/recursion.hpp"
#include "ringwalk/sources/noise/noise.hpp"
#include "ringwalk/sources/walk/filter/filter.hpp"

namespace ringwalk {
namespace {

// The noise and the sums of so many stay in L1, beside one summand's gains.
constexpr std::int64_t pairs_at_once = 4;
constexpr std::int64_t walks_at_once = 8;

// A walk is one map in one hemisphere.
class Walker : public Source {
 public:
  Walker(const SourceSetting& setting, const WalkedPart& part, Filter filter)
      : filter_(std::move(filter)),
        starts_(starts_of(filter_)),
        noise_(setting.seed, part.noise, starts_.back().cell, setting.budget),
        normals_(walk_normals(setting.plan.noise_version)),
        workers_(setting.team.size()) {}

  void begin(std::span<const Frame> frames) override {
    noise_.begin(frames);
    walks_ = 2 * std::ssize(frames);
    states_.resize(walks_ * starts_.back().state);
  }

  bool make(const Team& /*team*/, int thread, std::int64_t strip, Range pairs,
            const StripRows& out) override {
    if (strip >= std::ssize(filter_.strips) || pairs.begin >= filter_.strips[strip].pairs)
      return false;
    Worker& worker = workers_[thread];
    worker.gains.resize(pairs_at_once * panel_of(strip).gain_count);
    if (pairs.begin == 0) start(worker, strip);

    const auto mode = static_cast<std::uint32_t>(filter_.strips[strip].first_mode);
    const std::int64_t first_cell = starts_[strip].cell + state_size(strip);
    const std::int64_t end = std::min(pairs.end, filter_.strips[strip].pairs);
    for (Range run{0, pairs.begin}; run.end < end;) {
      run = {run.end, std::min(run.end + pairs_at_once, end)};
      worker.places.resize(2 * run.size());
      for (std::int64_t i = 0; i < run.size(); ++i) {
        worker.places[2 * i] = {mode, stream_of(NoiseUse::north, run.begin + i)};
        worker.places[2 * i + 1] = {mode, stream_of(NoiseUse::south, run.begin + i)};
      }
      const ComplexLanes* w =
          noise_.draw(worker.places, first_cell + 2 * run.begin, worker.noise, normals_);
      for (std::int64_t i = 0; i < run.size(); ++i) expand(worker, strip, run.begin + i + 1, i);
      for (Range walks; walks.end < walks_;) {
        walks = {walks.end, std::min(walks.end + walks_at_once, walks_)};
        take_pairs(worker, strip, run.size(), walks, w + walks.begin * run.size(),
                   &out.rows[(run.begin - pairs.begin) * walks_ + walks.begin], out.column);
      }
    }
    for (std::complex<double>* row : out.rows.subspan((end - pairs.begin) * walks_))
      std::fill_n(row + out.column, lane_count, 0);
    return true;
  }

  void end() override { noise_.end(); }

 private:
  struct Worker {
    std::array<ComplexLanes, pairs_at_once * walks_at_once> sums;
    std::vector<Lanes> gains;  // (ring pair, gain)
    std::vector<Place> places;
    Noise::Scratch noise;
  };

  // What the strips before one take up.
  struct Start {
    std::int64_t state = 0;  // of one walk
    std::int64_t cell = 0;   // of noise: each has the equator's, then (ring pair, hemisphere)
  };

  static std::vector<Start> starts_of(const Filter& filter) {
    std::vector<Start> starts(1);
    for (const Strip& strip : filter.strips) {
      const std::vector<int>& orders = filter.panels[strip.panel].orders;
      const int size = std::reduce(orders.begin(), orders.end());
      starts.push_back({starts.back().state + size, starts.back().cell + size + 2 * strip.pairs});
    }
    return starts;
  }

  [[nodiscard]] const Panel& panel_of(std::int64_t strip) const {
    return filter_.panels[filter_.strips[strip].panel];
  }

  [[nodiscard]] std::int64_t state_size(std::int64_t strip) const {
    return starts_[strip + 1].state - starts_[strip].state;
  }

  ComplexLanes* state(std::int64_t strip, std::int64_t walk) {
    return &states_[starts_[strip].state * walks_ + walk * state_size(strip)];
  }

  // Puts a row of the filter in the place of one of the ring pairs that are taken next.
  void expand(Worker& worker, std::int64_t strip, std::int64_t row, std::int64_t pair) const {
    const int count = panel_of(strip).gain_count;
    filter_.gains(filter_.strips[strip], row, std::span(worker.gains).subspan(pair * count, count));
  }

  void take_pairs(Worker& worker, std::int64_t strip, std::size_t pairs, Range walks,
                  const ComplexLanes* noise, std::complex<double>* const* rows,
                  std::size_t column) {
    advance({panel_of(strip).orders, pairs, static_cast<std::size_t>(walks.size()),
             worker.gains.data(), &filter_.strips[strip].amplitude, state(strip, walks.begin),
             noise, worker.sums.data(), rows, static_cast<std::size_t>(walks_), column});
  }

  // Draws the states at the equator.
  void start(Worker& worker, std::int64_t strip) {
    const std::int64_t size = state_size(strip);
    worker.places.resize(size);
    for (std::int64_t q = 0; q < size; ++q) {
      worker.places[q] = {static_cast<std::uint32_t>(filter_.strips[strip].first_mode),
                          stream_of(NoiseUse::equator, q)};
    }
    const ComplexLanes* white =
        noise_.draw(worker.places, starts_[strip].cell, worker.noise, normals_);
    expand(worker, strip, 0, 0);
    const ComplexLanes silence{};
    std::array<std::complex<double>, lane_count> unused{};
    for (std::int64_t walk = 0; walk < walks_; walk += 2, white += size) {
      // Row 0 of the filter takes no noise, and gives white noise the covariance at the equator.
      ComplexLanes* north = state(strip, walk);
      std::copy_n(white, size, north);
      take_pairs(worker, strip, 1, {walk, walk + 1}, &silence, std::array{unused.data()}.data(), 0);

      // Seen from the south, the odd derivatives change sign.
      ComplexLanes* south = north + size;
      for (const int order : panel_of(strip).orders) {
        for (int q = 0; q < order; ++q, ++north, ++south) {
          const double sign = q % 2 == 0 ? 1 : -1;
          *south = {sign * north->re, sign * north->im};
        }
      }
    }
  }

  Filter filter_;
  std::vector<Start> starts_;  // for each strip, and for the end
  Noise noise_;
  FreshNormals normals_;
  std::int64_t walks_ = 0;
  std::vector<ComplexLanes> states_;  // (strip, walk, summand and derivative)
  std::vector<Worker> workers_;
};

double walk_table_bytes(const RingPlan& plan, const WalkedPart& part, Progression strips) {
  // A panel keeps about three quarters of its terms, and the transitions take the room of one more
  // while it is fitted.
  double kept = 0;
  double largest = 0;
  for (const Range panel : nominal_panels(plan, part)) {
    const std::int64_t first = panel.begin * lane_count;
    const auto lanes =
        static_cast<double>((plan.pairs_of(first) + 1) * part.mixture_of(first).gain_count());
    if (strips.meets(panel)) kept += 0.75 * lanes;
    largest = std::max(largest, lanes);
  }
  return (kept + largest + static_cast<double>(plan.ring_pairs.size())) * sizeof(Lanes) +
         static_cast<double>(sizeof(Strip) * strips.count);
}

// Sums over all strips.
struct WalkSize {
  WalkSize(const RingPlan& plan, const WalkedPart& part) {
    for (std::int64_t first = 0; first <= plan.m_max; first += lane_count) {
      const auto own_pairs = static_cast<double>(plan.pairs_of(first));
      const Mixture& mixture = part.mixture_of(first);
      pairs += own_pairs;
      gains += own_pairs * mixture.gain_count();
      states += mixture.state_size();
    }
  }

  double pairs = 0;
  double gains = 0;
  double states = 0;
};

}  // namespace

SourcePlan plan_walk(const RingPlan& plan, std::size_t part, std::int64_t series) {
  const WalkedPart& walk = plan.walks[part];
  const auto strips = static_cast<double>(plan.strip_count());
  const WalkSize size(plan, walk);
  const NoiseCost noise(plan, walk.noise, 2 * size.pairs, series);
  const auto table_bytes = [&](Progression own) { return walk_table_bytes(plan, walk, own); };

  SourceCost cost;
  cost.per_map = noise.per_map + 20 * size.pairs + 3 * size.gains;
  cost.per_batch = noise.per_batch +
                   (walk.higher_fits.empty() ? 9 : 16) * size.gains;  // wide panels have more terms
  cost.per_split_batch = noise.per_split_batch;
  cost.per_block = strips * 50;  // to fetch a strip's basis
  cost.table_bytes = table_bytes({0, plan.strip_count()});
  cost.pair_bytes = size.gains / size.pairs * sizeof(Lanes);
  cost.state_bytes = 2 * size.states * sizeof(ComplexLanes);
  cost.per_block_and_map =
      60 * strips + 0.03 * cost.state_bytes;  // to take them up and put them down

  const auto set_up = [&plan, part](const SourceSetting& setting) {
    std::optional<Tail> tail;
    setting.world.together([&] { tail.emplace(plan, part); });
    Filter filter(plan, *tail, setting.strips.below(plan.strips_that_matter(plan.walks[part])),
                  setting.world, setting.team);
    std::unique_ptr<Source> walker;
    setting.world.together(
        [&] { walker = std::make_unique<Walker>(setting, plan.walks[part], std::move(filter)); });
    return walker;
  };
  return {fmt::format("the walk (m_max = {})", plan.m_max), walk.terms, cost, table_bytes, set_up};
}

}  // namespace ringwalk
