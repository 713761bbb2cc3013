#include "ringwalk/sources/noise/layer_mix.hpp"

#include <algorithm>
#include <map>

namespace ringwalk {

LayerMix::LayerMix(const LayerFactor* factor, std::span<const Frame> frames) {
  // A chain works in place.
  if (factor == nullptr || !factor->chain.empty()) {
    sources.assign(frames.begin(), frames.end());
  } else {
    first_source = frames.size();
  }
  if (factor == nullptr) return;

  // A stack is the rows whose frames differ only in their layer, which rises.
  std::map<Frame, std::vector<std::size_t>> stacks;
  for (std::size_t row = 0; row < frames.size(); ++row)
    stacks[{frames[row].sample, frames[row].step, 0, frames[row].component}].push_back(row);
  for (const auto& [base, stack] : stacks) {
    if (factor->chain.empty()) {
      plan_matrix(*factor, frames, stack);
    } else {
      plan_chain(*factor, frames, stack);
    }
  }
}

void LayerMix::plan_chain(const LayerFactor& factor, std::span<const Frame> frames,
                          std::span<const std::size_t> stack) {
  Frame frame = frames[stack.front()];
  frame.layer = factor.reach[frame.layer].begin;
  for (auto next = stack.begin(); next != stack.end(); ++frame.layer) {
    const bool asked = frames[*next].layer == frame.layer;
    const auto [carry, fresh, amplitude] = factor.chain[frame.layer];
    chain_.push_back({asked ? *next++ : sources.size(), carry, fresh, amplitude});
    if (!asked) sources.push_back(frame);
  }
}

void LayerMix::plan_matrix(const LayerFactor& factor, std::span<const Frame> frames,
                           std::span<const std::size_t> stack) {
  const auto reach_of = [&](std::span<const std::size_t> rows) {
    Range all = factor.reach[frames[rows.front()].layer];
    for (const std::size_t row : rows) {
      const Range own = factor.reach[frames[row].layer];
      all = {std::min(all.begin, own.begin), std::max(all.end, own.end)};
    }
    return all;
  };
  const Range columns = reach_of(stack);
  const std::size_t first = first_source + sources.size();
  for (std::int64_t k = columns.begin; k < columns.end; ++k)
    sources.emplace_back(frames[stack.front()]).layer = factor.sources[k];

  for (std::size_t done = 0; done < stack.size(); done += MixedRows::size) {
    const auto rows =
        stack.subspan(done, std::min<std::size_t>(MixedRows::size, stack.size() - done));
    const Range own = reach_of(rows);
    MixedRows block{
        {}, {}, first + (own.begin - columns.begin), static_cast<std::size_t>(own.size())};
    for (std::size_t i = 0; i < MixedRows::size; ++i) {
      block.rows[i] = rows[std::min(i, rows.size() - 1)];
      block.weights[i] = factor.row(frames[block.rows[i]].layer) + own.begin;
    }
    blocks_.push_back(block);
  }
}

void LayerMix::apply(ComplexLanes* values, std::size_t count) const {
  if (!chain_.empty()) mix_chain(chain_, values, count);
  if (!blocks_.empty()) mix_rows(blocks_, values, count);
}

}  // namespace ringwalk
