#include "ringwalk/sources/noise/noise.hpp"

#include <algorithm>

namespace ringwalk {
namespace {

// Enough to keep the processor busy, within L1.
constexpr std::int64_t draws_at_once = 16;

}  // namespace

// No normal has either of these indices.
std::uint64_t noise_key(std::uint64_t seed, const NoiseName& name, std::int64_t step,
                        std::int64_t layer, std::int64_t field) {
  std::uint64_t key = seed;
  if (name.decay || name.kind != NoiseName::Kind::walk || name.number != 0) {
    const std::uint32_t part =
        (name.decay ? 1U << 16U : 0U) + (static_cast<std::uint32_t>(name.kind) << 8U) + name.number;
    key = draw_bits(seed, {0xFFFFFFFFU, part, static_cast<std::uint64_t>(step)});
  }
  if (layer == 0 && field == 0) return key;
  return draw_bits(
      key, {0xFFFFFFFEU, static_cast<std::uint32_t>(field), static_cast<std::uint64_t>(layer)});
}

Noise::Noise(std::uint64_t seed, const NoiseName& name, std::int64_t cells, AncestorBudget& budget)
    : seed_(seed), name_(name), ancestors_(name.decay ? cells : 0, budget) {
  if (name.decay) bisection_.emplace(*name.decay);
}

std::int64_t Noise::places_per_draw() const {
  const std::int64_t sources = std::max<std::int64_t>(std::ssize(mix_.sources), 1);
  return std::max<std::int64_t>(draws_at_once / sources, runs_.size() == 1 ? 1 : 8);
}

void Noise::begin(std::span<const Frame> frames) {
  mix_ = LayerMix(name_.layers.get(), frames);
  negated_rows_.clear();
  for (std::size_t row = 0; row < frames.size(); ++row) {
    if (counter_of(frames[row]) != static_cast<std::uint64_t>(frames[row].sample))
      negated_rows_.push_back(row);
  }
  rows_ = mix_.first_source + mix_.sources.size();
  if (!bisection_) return plan_runs();

  ancestors_.abandon();
  nodes_.clear();
  std::map<Frame, RowsByStep> series;
  for (std::size_t row = mix_.first_source; const Frame& frame : mix_.sources)
    series[frame.at_step(0)][frame.step] = row++;
  for (const auto& [first, asked] : series) plan_series(first, asked);
}

void Noise::plan_runs() {
  runs_.clear();
  const std::vector<Frame>& sources = mix_.sources;
  for (std::int64_t i = 0; i < std::ssize(sources); ++i) {
    const Frame& frame = sources[i];
    if (i == 0 || frame.layer != sources[i - 1].layer ||
        frame.component != sources[i - 1].component)
      runs_.push_back({noise_key(seed_, name_, 0, frame.layer, frame.component), {i, i}});
    ++runs_.back().sources.end;
  }
}

// Lists some steps of one series, with every ancestor that they need.
void Noise::plan_series(Frame series, const RowsByStep& asked) {
  RowsByStep listed;
  std::vector<std::int64_t> drawn;
  const auto list = [&](const auto& self, std::int64_t t) -> std::size_t {
    if (const auto found = listed.find(t); found != listed.end()) return found->second;
    const Frame frame = series.at_step(t);
    const bool wanted = asked.contains(t);
    Node node{frame, wanted ? asked.at(t) : rows_++, wanted, ancestors_.find(frame)};
    if (node.known == nullptr) {
      node.key = noise_key(seed_, name_, t, frame.layer, frame.component);
      node.rule = bisection_->rule(t);
      if (const std::int64_t h = node.rule.reach; h > 0)
        node.parents = {self(self, t - h), self(self, t + h)};
      drawn.push_back(t);
    }
    nodes_.push_back(node);
    return listed[t] = nodes_.size() - 1;
  };
  for (const auto& [t, row] : asked) list(list, t);
  if (bisection_->levels() == 1) return;
  const Range steps{asked.begin()->first, asked.rbegin()->first + 1};
  for (const auto& [t, array] : ancestors_.reserve(series, steps, drawn))
    nodes_[listed[t]].keep = array;
}

void Noise::end() { ancestors_.commit(); }

const ComplexLanes* Noise::draw(std::span<const Place> places, std::int64_t first_cell,
                                Scratch& scratch, const FreshNormals& fresh) const {
  const std::size_t size = rows_ * places.size();
  if (scratch.values.size() < size) {
    scratch.values.resize(size);
    scratch.draws.resize(size);
  }
  if (bisection_) {
    draw_series(places, first_cell, scratch, fresh);
  } else {
    draw_runs(places, scratch, fresh);
  }
  mix_.apply(scratch.values.data(), places.size());
  for (const std::size_t row : negated_rows_) {
    for (ComplexLanes& w : std::span(scratch.values).subspan(row * places.size(), places.size()))
      w = {-1 * w.re, -1 * w.im};
  }
  return scratch.values.data();
}

void Noise::draw_runs(std::span<const Place> places, Scratch& scratch,
                      const FreshNormals& fresh) const {
  ComplexLanes* w = scratch.values.data() + mix_.first_source * places.size();
  for (const auto& [key, sources] : runs_) {
    std::size_t count = 0;
    for (std::int64_t i = sources.begin; i < sources.end; ++i) {
      const std::uint64_t sample = counter_of(mix_.sources[i]);
      for (const auto [index, stream] : places) scratch.draws[count++] = {index, stream, sample};
      if (count < draws_at_once && i + 1 < sources.end) continue;
      fresh(key, std::span(scratch.draws).first(count), w);
      w += count;
      count = 0;
    }
  }
}

void Noise::draw_series(std::span<const Place> places, std::int64_t first_cell, Scratch& scratch,
                        const FreshNormals& fresh) const {
  const std::size_t count = places.size();
  scratch.nodes.clear();
  for (const Node& node : nodes_) {
    ComplexLanes* w = &scratch.values[node.row * count];
    if (node.known != nullptr) {
      scratch.nodes.push_back(node.known + first_cell);
      if (node.asked) std::copy_n(node.known + first_cell, count, w);
      continue;
    }
    for (std::size_t i = 0; i < count; ++i) {
      scratch.draws[i] = {places[i].index, places[i].stream, counter_of(node.frame)};
    }
    fresh(node.key, std::span(scratch.draws).first(count), w);
    if (node.rule.reach > 0) {
      bridge(node.rule.pull, scratch.nodes[node.parents[0]], scratch.nodes[node.parents[1]],
             node.rule.kick, {w, count});
    }
    if (node.keep != nullptr) std::copy_n(w, count, node.keep + first_cell);
    scratch.nodes.push_back(w);
  }
}

}  // namespace ringwalk
