// The gains of one rank's modes.
#pragma once

#include <cstdint>
#include <span>
#include <vector>

#include "ringwalk/parallel/ranks.hpp"
#include "ringwalk/parallel/team.hpp"
#include "ringwalk/sources/walk/filter/panel.hpp"

namespace ringwalk {

/// lane_count consecutive modes.
struct Strip {
  chebyshev::Basis basis;
  /// Turns the walk of two unit normals into g_m: 1 for m = 0, whose real part alone counts; √½
  /// for the others; 0 beyond m_max.
  Lanes amplitude;
  std::int64_t first_mode;
  std::int64_t pairs;  ///< that it is walked for; the tail has it on the others
  std::size_t panel;
};

struct Filter {
  /// Sets up these strips of the tail's part, alone.
  Filter(const RingPlan& plan, const Tail& tail, Progression own);
  /// Collective: the same, with the work shared.
  Filter(const RingPlan& plan, const Tail& tail, Progression own, const Ranks& world, Team& team);

  /// The gains of one row, numbered as in Transitions and laid out as in Advance.
  void gains(const Strip& strip, std::int64_t row, std::span<Lanes> out) const;

  std::vector<Panel> panels;
  std::vector<Strip> strips;
};

}  // namespace ringwalk
