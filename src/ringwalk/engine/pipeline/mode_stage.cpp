#include "ringwalk/engine/pipeline/mode_stage.hpp"

#include <algorithm>

#include "ringwalk/engine/pipeline/sources.hpp"

namespace ringwalk {

ModeStage::ModeStage(const SourceSetting& setting)
    : strips_(setting.strips), addends_(setting.team.size()) {
  for (const SourcePlan& source : plan_sources(setting.plan, 1))
    sources_.push_back(source.set_up(setting));
}

void ModeStage::make(Team& team, const Block& block) {
  const Range pairs = block.pairs();
  if (pairs.begin == 0) {
    for (const auto& source : sources_) source->begin(block.frames());
  }
  const Progression strips = strips_.below(block.highest_mode() / lane_count + 1);
  team.each(strips.count, [&](int thread, std::int64_t strip) {
    make_strip(team, thread, strip, pairs,
               {block.destinations(), static_cast<std::size_t>(strip * lane_count)});
  });
  if (block.is_last()) {
    for (const auto& source : sources_) source->end();
  }
}

void ModeStage::make_strip(const Team& team, int thread, std::int64_t strip, Range pairs,
                           const StripRows& out) {
  auto source = std::ranges::find_if(
      sources_, [&](const auto& first) { return first->make(team, thread, strip, pairs, out); });
  if (source == sources_.end()) {
    for (std::complex<double>* row : out.rows) std::fill_n(row + out.column, lane_count, 0);
    return;
  }

  auto& [values, rows] = addends_[thread];
  while (++source != sources_.end()) {
    if ((*source)->adds()) {
      (*source)->make(team, thread, strip, pairs, out);
      continue;
    }
    if (rows.size() != out.rows.size()) {
      values.resize(out.rows.size() + 1);  // a source may prefetch the strip after a row's last
      rows.clear();
      for (std::size_t i = 0; i < out.rows.size(); ++i)
        rows.push_back(reinterpret_cast<std::complex<double>*>(&values[i]));
    }
    if (!(*source)->make(team, thread, strip, pairs, {rows, 0})) continue;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      auto& sum = *reinterpret_cast<ComplexLanes*>(out.rows[i] + out.column);
      sum.re += values[i].re;  // which part a number is makes no difference to a sum
      sum.im += values[i].im;
    }
  }
}

}  // namespace ringwalk
