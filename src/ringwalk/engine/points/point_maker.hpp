// A field at each rank's own points: s ξ + the walks + the bands, and then the distribution.
#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ringwalk/engine/points/point_stage.hpp"
#include "ringwalk/engine/points/residual.hpp"
#include "ringwalk/engine/rings/value_map.hpp"

namespace ringwalk {

/// Collective, as is Pipeline, whose place it takes for a design on points.
class PointMaker {
 public:
  PointMaker(Design design, const Ranks& ranks, const Ensemble& expected, const Sharing& sharing,
             const std::function<void()>& pause = {});

  /// From now on this rank gets these points, in degrees. If they are refused, the last ones stay.
  void select(std::span<const double> latitudes, std::span<const double> longitudes, Masks masks);
  /// How many this rank has; none before the first selection.
  [[nodiscard]] std::optional<std::int64_t> count() const { return count_; }

  /// Puts these maps of the ensemble in `out`, as (map, point). Returns false, with `out`
  /// unfinished, if `keep_going` has done so on any rank.
  bool fill(const Ensemble& ensemble, Range maps, double* out,
            const std::function<bool()>& keep_going = {});

  /// Makes them a few at a time in an array of its own, and passes each lot to take(maps, values),
  /// which all ranks call together. Returns how many maps were taken.
  std::int64_t stream(const Ensemble& ensemble, Range maps,
                      const std::function<void(Range, std::span<const double>)>& take,
                      const std::function<bool()>& keep_going = {});
  /// The maps of a lot, if no rank has more than so many points.
  static std::int64_t maps_per_lot(std::int64_t points, const Ensemble& ensemble);

  [[nodiscard]] const Design& design() const { return design_; }
  [[nodiscard]] const Ranks& world() const { return *world_; }
  /// Since the last stream began.
  [[nodiscard]] const StageTimes& times() const { return times_; }

 private:
  [[nodiscard]] int threads_for(std::int64_t maps) const;
  void finish(const Ensemble& ensemble, Range maps, double* out) const;

  Design design_;
  ValueMap value_map_{design_};
  std::unique_ptr<Ranks> world_;
  Sharing sharing_;
  std::optional<PointStage> walks_;
  std::optional<Residual> residual_;
  std::optional<PointStage> bands_;
  std::optional<std::int64_t> count_;
  std::vector<std::uint32_t> masked_;
  HugeArray lot_;
  StageTimes times_;
};

/// Collective. The notice on the closest of any rank's own points, or "" if none is needed.
std::string closeness_notice_of_all(const PointMaker& maker, std::span<const double> latitudes,
                                    std::span<const double> longitudes);

/// For the user.
std::string describe_hidden_grids(const Design& design);

/// Collective. Gives each rank a run of the points that rank 0's mesh holds, and returns its place.
Range select_share(PointMaker& maker);

/// Collective. Rank 0's mesh, on all ranks.
std::shared_ptr<const Mesh> broadcast_mesh(const Ranks& world, const Grid& grid);

}  // namespace ringwalk
