#include "ringwalk/plan/thinning.hpp"

#include <algorithm>
#include <cmath>

#include "ringwalk/kernels/lanes.hpp"
#include "ringwalk/range.hpp"

namespace ringwalk {
namespace {

// The tail's formula is for large m.
constexpr std::int64_t modes_of_any_ring = 128;

// Each fit becomes a panel, and ends about where it would need one more summand. The last is
// wider, as its modes are few and their set-up is dear.
void fit_by_mode(const RingPlan& plan, WalkedPart& part) {
  std::vector<SpectrumTerm> terms;
  for (const int place : part.terms) terms.push_back(plan.field.spectrum.terms()[place - 1]);
  std::int64_t strip = plan.strip_count() - 1;
  for (int percent = 200; strip > 1; percent = std::max(percent + 15, 270)) {
    strip = strip <= 6 ? 1 : divide_up(100 * strip, percent);
    const std::int64_t first = strip * lane_count;
    part.higher_fits.push_back({first, graded_mixture(terms, first, part.fine_degree)});
  }
}

// Mode m forgets itself from one ring to the next as exp(−m d), where d is their distance on
// Mercator's map. A ring walks the modes that remember more than m_max does at the equator.
std::vector<std::int64_t> last_modes_of(const RingPlan& plan) {
  const std::vector<RingPair>& pairs = plan.ring_pairs;
  const auto distance = [&](std::size_t i) {
    return std::log(std::tan(pairs[i - 1].theta / 2) / std::tan(pairs[i].theta / 2));
  };
  std::vector<std::int64_t> last_modes(pairs.size(), plan.m_max);
  std::int64_t last = modes_of_any_ring - 1;
  for (std::size_t i = pairs.size() - 1; i > 0; --i) {
    const auto remembering =
        static_cast<std::int64_t>(static_cast<double>(plan.m_max) * (distance(1) / distance(i)));
    // The tail adds to the walk's modes, so these must cover the ring's bins.
    last = std::max({last, remembering, std::ranges::max(pairs[i].ring_sizes) / 2});
    last_modes[i] = std::min((last / lane_count + 1) * lane_count - 1, plan.m_max);
  }
  return last_modes;
}

}  // namespace

void thin_walks(RingPlan& plan) {
  for (WalkedPart& part : plan.walks) {
    if (part.mixture.fit_error > 0) fit_by_mode(plan, part);
  }
  // A list's m_max may be set by close rings anywhere, and the tail does badly near a peak in C_l.
  if (plan.tail && !plan.tail_in_walk() && plan.grid.kind() != Grid::Kind::rings &&
      plan.peaks_above(static_cast<double>(plan.m_max) / 4).empty())
    plan.last_modes = last_modes_of(plan);
}

}  // namespace ringwalk
