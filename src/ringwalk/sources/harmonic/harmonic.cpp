#include "ringwalk/sources/harmonic/harmonic.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "ringwalk/plan/low_modes.hpp"
#include "ringwalk/sources/harmonic/mode_sum.hpp"

namespace ringwalk {
namespace {

// A sum wants blocks of hundreds of ring pairs. A few modes need not force those on a walk: they
// are summed for the whole map at once, and kept.
enum class Summed { by_block, by_map };

// Gives a row `count` modes, which lie tile_width apart, and zeros after them.
void put_strip(const std::complex<double>* modes, std::int64_t count, const StripRows& out,
               std::int64_t row) {
  std::complex<double>* g = out.rows[row] + out.column;
  // Rows lie too far apart for the processor to foresee them.
  for (int i = 0; i < lane_count && row + 1 < std::ssize(out.rows); i += 4)
    __builtin_prefetch(out.rows[row + 1] + out.column + i, 1);
  for (std::int64_t i = 0; i < count; ++i) g[i] = modes[i * tile_width];
  std::fill(g + count, g + lane_count, 0);
}

class HarmonicSource : public Source {
 public:
  HarmonicSource(const SourceSetting& setting, const std::vector<BandPart>& parts,
                 std::int64_t modes, Summed summed)
      : sum_(setting, parts, modes),
        modes_(modes),
        summed_(summed),
        tiles_(tiles_of(setting.plan.ring_pairs, sum_.lmax())),
        results_(summed == Summed::by_map ? sum_.strips().count : setting.team.size()) {}

  void begin(std::span<const Frame> frames) override {
    sum_.begin(frames);
    half_maps_ = 2 * std::ssize(frames);
  }

  bool make(const Team& team, int thread, std::int64_t strip, Range pairs,
            const StripRows& out) override {
    if (strip >= sum_.strips().count) return false;
    const std::int64_t first_mode = sum_.strips()[strip] * lane_count;
    const std::int64_t count = std::min<std::int64_t>(modes_ - first_mode, lane_count);
    const std::int64_t tile_size = half_maps_ * count * tile_width;

    const std::span<const PairTile> block = tiles_on(pairs);
    const bool by_map = summed_ == Summed::by_map;
    std::span<const PairTile> summed = by_map ? std::span(tiles_) : block;
    while (!summed.empty() && first_mode > summed.back().highest_mode)
      summed = summed.first(summed.size() - 1);
    if (summed.empty()) return false;
    std::vector<ComplexLanes>& room = results_[by_map ? strip : thread];
    room.resize(
        std::max<std::size_t>(room.size(), divide_up(std::ssize(summed) * tile_size, lane_count)));
    auto* result = reinterpret_cast<std::complex<double>*>(room.data());
    if (!by_map || pairs.begin == 0) sum_.sum(team, thread, strip, count, summed, result);

    for (const PairTile& tile : block) {
      const Range own{std::max(tile.pairs.begin, pairs.begin), std::min(tile.pairs.end, pairs.end)};
      const std::int64_t place = &tile - summed.data();
      const std::int64_t made = place < std::ssize(summed) ? count : 0;
      for (std::int64_t pair = own.begin; pair < own.end; ++pair) {
        for (std::int64_t half = 0; half < half_maps_; ++half) {
          const std::int64_t first =
              place * tile_size + half * count * tile_width + pair - tile.pairs.begin;
          put_strip(made > 0 ? result + first : nullptr, made, out,
                    (pair - pairs.begin) * half_maps_ + half);
        }
      }
    }
    return true;
  }

  void end() override { sum_.end(); }

 private:
  [[nodiscard]] std::span<const PairTile> tiles_on(Range pairs) const {
    const auto first = std::ranges::partition_point(
        tiles_, [&](const PairTile& tile) { return tile.pairs.end <= pairs.begin; });
    return {first, std::partition_point(first, tiles_.end(), [&](const PairTile& tile) {
              return tile.pairs.begin < pairs.end;
            })};
  }

  ModeSum sum_;
  std::int64_t modes_;
  Summed summed_;
  std::vector<PairTile> tiles_;
  std::int64_t half_maps_ = 0;                      // each is one map in one hemisphere
  std::vector<std::vector<ComplexLanes>> results_;  // for each thread, or each strip
};

SourcePlan plan_sum(const RingPlan& plan, const std::vector<BandPart>& parts, std::int64_t modes,
                    Summed summed, std::int64_t series) {
  const auto degrees = [&](std::int64_t lmax) {  // the pairs (l, m)
    const auto count = static_cast<double>(std::min(modes, lmax + 1));
    return count * (static_cast<double>(lmax + 1) - count / 2);
  };
  const std::int64_t lmax = std::ranges::max(parts, {}, &BandPart::lmax).lmax();
  const auto pairs = static_cast<double>(plan.ring_pairs.size());
  const double row_modes = 2 * pairs * static_cast<double>(modes);

  // Each time that they are summed, the modes need their recurrence and their noise anew.
  SourceCost cost;
  const bool by_map = summed == Summed::by_map;
  double& shared = by_map ? cost.per_batch : cost.per_block;
  double& own = by_map ? cost.per_map : cost.per_block_and_map;
  double& split = by_map ? cost.per_split_batch : cost.per_split_block;
  const bool spin = !plan.field.components.empty();
  shared += (spin ? 10 : 2) * degrees(lmax);
  if (spin) own += 4 * degrees(lmax);
  for (const BandPart& part : parts) {
    const NoiseCost noise(plan, part.noise, degrees(part.lmax()) / lane_count, series);
    shared += noise.per_batch;
    const double entries = part.factor ? part.factor->entries_per_row() : 1;
    own += noise.per_map + (0.7 + 0.3 * entries) * degrees(part.lmax());
    split += noise.per_split_batch + (entries - (spin ? 0 : 1)) * noise.per_map;
  }
  // About a third of the terms are too small to matter.
  cost.per_map += 0.06 * pairs * degrees(lmax) + 1.5 * row_modes;
  cost.per_batch += 0.04 * pairs * degrees(lmax) + row_modes;
  cost.scratch_bytes = 32 * static_cast<double>(lmax) +
                       32 * pairs * static_cast<double>(by_map ? modes : lane_count);
  cost.pair_grain = by_map ? 1 : tile_width;
  cost.uneven = !by_map && modes > lane_count;

  double bytes = 48 * static_cast<double>(lmax) + pairs * sizeof(PairTile) / tile_width;
  for (const BandPart& part : parts) {
    if (!part.factor) continue;
    bytes += 8 * part.factor->entries_per_row() *
             static_cast<double>(part.factor->rows.size() * part.power.size());
  }
  std::vector<int> terms;
  for (const BandPart& part : parts)
    terms.insert(terms.end(), part.terms.begin(), part.terms.end());
  std::ranges::sort(terms);
  return {fmt::format("the harmonic sum (lmax = {})", lmax), terms, cost,
          [=](Progression) { return bytes; }, local_set_up<HarmonicSource>(parts, modes, summed)};
}

}  // namespace

SourcePlan plan_bands(const RingPlan& plan, std::int64_t series) {
  return plan_sum(plan, plan.bands, plan.lmax() + 1, Summed::by_block, series);
}

SourcePlan plan_low_modes(const RingPlan& plan, std::size_t part, std::int64_t series) {
  const WalkedPart& walk = plan.walks[part];
  return plan_sum(plan, {low_mode_band(plan, walk)}, walk.lmin, Summed::by_map, series);
}

}  // namespace ringwalk
