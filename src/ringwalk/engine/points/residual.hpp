// s ξ: the noise that gives each point back the variance that interpolation takes from a walk.
#pragma once

#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "ringwalk/kernels/lattice.hpp"
#include "ringwalk/parallel/team.hpp"
#include "ringwalk/plan/ring_plan.hpp"
#include "ringwalk/sources/noise/noise.hpp"

namespace ringwalk {

/// The lattice of ξ is so many times as fine as the hidden grid.
inline constexpr int lattice_refinement = 2;

/// For one rank's points. It needs no other rank.
class Residual {
 public:
  /// The plan is that of the walks on their hidden grid. A NaN masks a point.
  Residual(const RingPlan& plan, std::uint64_t seed, std::span<const double> latitudes,
           std::span<const double> longitudes, std::int64_t cache_bytes);
  Residual(const Residual&) = delete;
  Residual& operator=(const Residual&) = delete;

  [[nodiscard]] HiddenGrid::Position position(std::int64_t point) const;

  /// The covariance of one part's s ξ at two of the points.
  [[nodiscard]] double covariance(std::size_t part, std::int64_t a, std::int64_t b) const;

  /// Writes the sum over the parts for these maps of the ensemble, as (map, point).
  void write(Team& team, const Ensemble& ensemble, Range maps, double* out);

 private:
  struct Part {
    Noise noise;
    std::vector<double> amplitudes;  // s, over the deviation of the lattice's blend
  };

  [[nodiscard]] Triangle triangle(std::int64_t point) const;
  void write_cells(Range cells, std::int64_t maps, Noise::Scratch& scratch, double* out) const;

  std::int64_t points_;
  std::int64_t columns_;
  std::vector<LatticeCell> cells_;
  AncestorBudget budget_;
  std::deque<Part> parts_;
};

}  // namespace ringwalk
