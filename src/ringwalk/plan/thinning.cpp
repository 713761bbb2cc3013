#include "ringwalk/plan/thinning.hpp"

#include <algorithm>
#include <cmath>

#include "ringwalk/kernels/lanes.hpp"
#include "ringwalk/range.hpp"

namespace ringwalk {
namespace {

// The tail's formula is for large m.
constexpr std::int64_t modes_of_any_ring = 128;

// Each fit becomes a panel, and ends about where it would need one more component. The last is
// wider, as its modes are few and their set-up is dear.
void fit_by_mode(const Design& design, WalkedPart& part) {
  std::vector<SpectrumTerm> terms;
  for (const int place : part.terms) terms.push_back(design.spectrum.terms()[place - 1]);
  std::int64_t strip = design.strip_count() - 1;
  for (int percent = 200; strip > 1; percent = std::max(percent + 15, 270)) {
    strip = strip <= 6 ? 1 : divide_up(100 * strip, percent);
    const std::int64_t first = strip * lane_count;
    part.higher_fits.push_back({first, graded_mixture(terms, first, part.fine_degree)});
  }
}

// Mode m forgets itself from one ring to the next as exp(−m d), where d is their distance on
// Mercator's map. A ring walks the modes that remember more than m_max does at the equator.
std::vector<std::int64_t> last_modes_of(const Design& design) {
  const std::vector<Step>& steps = design.steps;
  const auto distance = [&](std::size_t i) {
    return std::log(std::tan(steps[i - 1].theta / 2) / std::tan(steps[i].theta / 2));
  };
  std::vector<std::int64_t> last_modes(steps.size(), design.m_max);
  std::int64_t last = modes_of_any_ring - 1;
  for (std::size_t i = steps.size() - 1; i > 0; --i) {
    const auto remembering =
        static_cast<std::int64_t>(static_cast<double>(design.m_max) * (distance(1) / distance(i)));
    // The tail adds to the walk's modes, so these must cover the ring's bins.
    last = std::max({last, remembering, std::ranges::max(steps[i].ring_sizes) / 2});
    last_modes[i] = std::min((last / lane_count + 1) * lane_count - 1, design.m_max);
  }
  return last_modes;
}

}  // namespace

void thin_walks(Design& design) {
  for (WalkedPart& part : design.walks) {
    if (part.mixture.fit_error > 0) fit_by_mode(design, part);
  }
  // A list's m_max may be set by close rings anywhere, and the tail does badly near a peak in C_l.
  if (design.tail && !design.tail_in_walk() && design.grid.kind() != Grid::Kind::rings &&
      design.peaks_above(static_cast<double>(design.m_max) / 4).empty())
    design.last_modes = last_modes_of(design);
}

}  // namespace ringwalk
