// How a field, or some of its parts, are made on one grid of rings.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "ringwalk/grid.hpp"
#include "ringwalk/model/field.hpp"
#include "ringwalk/model/grid/ring_pairs.hpp"
#include "ringwalk/plan/hidden_grid.hpp"
#include "ringwalk/plan/parts.hpp"

namespace ringwalk {

struct RingPlan {
  struct Peak {
    double degree;
    double half_width;
  };
  /// The peaks of the walked parts' C_l from a degree up, and those above m_max.
  [[nodiscard]] std::vector<Peak> peaks_above(double degree) const;
  [[nodiscard]] std::vector<Peak> unwalked_peaks() const;
  /// The largest relative error in C_l of any Matérn fit; 0 if none was needed.
  [[nodiscard]] double fit_error() const;

  /// The highest band limit of any part; 0 if none has one.
  [[nodiscard]] std::int64_t lmax() const;
  /// The highest m of any source, from a ring pair on towards the poles.
  [[nodiscard]] std::int64_t highest_mode(std::int64_t pair = 0) const;
  /// The highest m that is walked on a ring pair. The tail has the others.
  [[nodiscard]] std::int64_t last_mode(std::int64_t pair) const {
    return last_modes.empty() ? m_max : last_modes[pair];
  }
  /// On how many ring pairs a mode up to m_max is walked.
  [[nodiscard]] std::int64_t pairs_of(std::int64_t m) const;
  /// The walked modes are handled in so many strips of lane_count.
  [[nodiscard]] std::int64_t strip_count() const;

  /// How many strips a part is walked on. On a small cap, a smooth field has next to nothing in
  /// its higher modes, which are then left out.
  [[nodiscard]] std::int64_t strips_that_matter(const WalkedPart& part) const;

  /// Where all rings have one length, the tail rides on the walk's own noise. Elsewhere its share
  /// of a mode jumps with m and could not be interpolated, so it is a source of its own.
  [[nodiscard]] bool tail_in_walk() const { return tail && grid.rectangular(); }

  Field field;
  Grid grid;
  int noise_version;
  std::int64_t m_max;  ///< of the walked parts
  bool tail;
  std::optional<HiddenGrid> hidden{};  ///< the same grid, if points are interpolated from it
  std::vector<RingPair> ring_pairs = ring_pairs_of(grid);
  std::vector<std::int64_t> last_modes{};  ///< for each ring pair, falling; none if all are m_max
  std::vector<WalkedPart> walks{};
  std::vector<BandPart> bands{};
  bool exact_centre = false;  ///< whether the low modes have been mended at the hidden pole
};

}  // namespace ringwalk
