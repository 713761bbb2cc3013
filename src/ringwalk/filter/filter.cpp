#include "ringwalk/filter/filter.hpp"

#include <algorithm>
#include <cmath>

#include "ringwalk/kernels/recursion.hpp"

namespace ringwalk {

Filter::Filter(const Design& design, const Tail& tail, Range own,
               const std::function<void()>& pause) {
  std::vector<Range> pending = nominal_panels(design);
  std::ranges::reverse(pending);
  while (!pending.empty()) {
    const Range range = pending.back();
    pending.pop_back();
    if (!range.overlaps(own)) continue;
    if (pause) pause();
    if (auto panel = fit_panel(design, tail, range)) {
      panels.push_back(std::move(*panel));
    } else {
      pending.insert(pending.end(), {range.part(1, 2), range.part(0, 2)});
    }
  }

  strips.reserve(own.size());
  std::size_t panel = 0;
  for (std::int64_t strip = own.begin; strip < own.end; ++strip) {
    if (strip >= panels[panel].strips.end) ++panel;
    const std::int64_t first = strip * lane_count;
    const Lanes amplitude = each_lane([&](int i) {
      return first + i == 0 ? 1.0 : (first + i <= design.m_max ? std::sqrt(0.5) : 0.0);
    });
    strips.push_back({panels[panel].basis(strip), amplitude, first, panel});
  }
}

void Filter::gains(const Strip& strip, std::int64_t row, std::span<Lanes> out) const {
  const Panel& panel = panels[strip.panel];
  expand_series(&panel.series[row * lane_count * panel.gain_count],
                std::span(strip.basis).first(panel.terms[row]), out);
}

}  // namespace ringwalk
