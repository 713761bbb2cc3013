// A request, checked and with its defaults filled in, and the plans by which its maps are made.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "ringwalk/grid.hpp"
#include "ringwalk/model/field.hpp"
#include "ringwalk/model/grid/mesh.hpp"
#include "ringwalk/plan/ring_plan.hpp"

namespace ringwalk {

/// With a seed, it fixes the maps. It is the same on every rank, and never changes.
class Design {
 public:
  /// Throws InputError if the spectrum, the grid and the options do not go together.
  Design(const Spectrum& spectrum, const Grid& grid, const Options& options);
  /// From plans for one field that have been made for this grid.
  Design(Grid grid, std::vector<RingPlan> plans);

  [[nodiscard]] const Field& field() const { return plans_.front().field; }
  [[nodiscard]] const Grid& grid() const { return grid_; }
  /// A grid of rings has one plan. Points have one for the hidden grid of the walked parts, if
  /// there are any, and then one for that of the parts with a band limit.
  [[nodiscard]] const std::vector<RingPlan>& plans() const { return plans_; }
  /// What the user should know, though it is no error.
  [[nodiscard]] const std::vector<std::string>& notices() const { return notices_; }

  [[nodiscard]] int noise_version() const { return plans_.front().noise_version; }
  [[nodiscard]] std::int64_t m_max() const { return plans_.front().m_max; }
  [[nodiscard]] double fit_error() const { return plans_.front().fit_error(); }
  /// Whether the region of the walked parts was taken from the points, and not given.
  [[nodiscard]] bool has_default_region() const { return default_region_; }

 private:
  Grid grid_;
  std::vector<RingPlan> plans_;
  std::vector<std::string> notices_;
  bool default_region_ = false;
};

}  // namespace ringwalk
