// The normals that one part of a field gets, for a batch of maps (docs/method.md, "Noise").
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <functional>
#include <map>
#include <optional>
#include <span>
#include <vector>

#include "ringwalk/ensemble.hpp"
#include "ringwalk/kernels/noise.hpp"
#include "ringwalk/plan/parts.hpp"
#include "ringwalk/sources/noise/ancestors.hpp"
#include "ringwalk/sources/noise/bisection.hpp"
#include "ringwalk/sources/noise/layer_mix.hpp"

namespace ringwalk {

/// Names lane_count complex normals of a map: those with this index and the ones after it.
struct Place {
  std::uint32_t index;
  std::uint32_t stream;
};

/// Philox's key for a part's ξ at a step in time, in one layer and one of its fields.
std::uint64_t noise_key(std::uint64_t seed, const NoiseName& name, std::int64_t step,
                        std::int64_t layer = 0, std::int64_t field = 0);

/// Makes independent unit normals from a key, as draw_normals does.
using FreshNormals = std::function<void(std::uint64_t, std::span<const Draw>, ComplexLanes*)>;

/// It draws fresh normals, ties them from step to step, and then from layer to layer.
class Noise {
 public:
  /// One thread's working memory.
  struct Scratch {
    std::vector<Draw> draws;
    std::vector<ComplexLanes> values;
    std::vector<const ComplexLanes*> nodes;
  };

  /// The caller numbers its places on this rank from 0 to `cells`, the same way for every batch.
  Noise(std::uint64_t seed, const NoiseName& name, std::int64_t cells, AncestorBudget& budget);

  /// Starts on a batch of distinct frames, in rising order. Each component has normals of its own.
  void begin(std::span<const Frame> frames);
  /// The batch has been drawn in full.
  void end();

  /// The normals of consecutive cells, as (frame, place). Threads may draw different cells at once.
  /// Each call of `fresh` has the draws of whole frames: all the places, in order, for each.
  const ComplexLanes* draw(std::span<const Place> places, std::int64_t first_cell, Scratch& scratch,
                           const FreshNormals& fresh = draw_normals) const;

  /// How many normals a series draws anew for each place, in this batch.
  [[nodiscard]] std::int64_t fresh_normals() const {
    return std::ranges::count(nodes_, nullptr, &Node::known);
  }

  /// A call with fewer places than this wastes time.
  [[nodiscard]] std::int64_t places_per_draw() const;

 private:
  // Without time: consecutive sources of the mix that have one key.
  struct KeyedRun {
    std::uint64_t key;
    Range sources;
  };
  // One w(t) that the batch needs. Its parents come before it.
  struct Node {
    Frame frame;
    std::size_t row;  // in the scratch array, where those of the mix come first
    bool asked;
    const ComplexLanes* known;
    ComplexLanes* keep = nullptr;
    std::uint64_t key = 0;
    Bisection::Rule rule{};
    std::array<std::size_t, 2> parents{};
  };
  using RowsByStep = std::map<std::int64_t, std::size_t>;

  // The sample number in Philox's counter, which an antithetic pair shares.
  [[nodiscard]] std::uint64_t counter_of(const Frame& frame) const {
    return frame.sample - (name_.antithetic ? frame.sample % 2 : 0);
  }
  void plan_runs();
  void plan_series(Frame series, const RowsByStep& asked);
  void draw_runs(std::span<const Place> places, Scratch& scratch, const FreshNormals& fresh) const;
  void draw_series(std::span<const Place> places, std::int64_t first_cell, Scratch& scratch,
                   const FreshNormals& fresh) const;

  std::uint64_t seed_;
  NoiseName name_;
  std::optional<Bisection> bisection_;
  Ancestors ancestors_;
  LayerMix mix_;
  std::vector<KeyedRun> runs_;
  std::vector<Node> nodes_;
  std::size_t rows_ = 0;
  std::vector<std::size_t> negated_rows_;
};

}  // namespace ringwalk
