// Maps in the caller's own arrays: what the fronts in C++, C, Fortran and Python all call.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <vector>

#include "ringwalk/engine/pipeline/pipeline.hpp"
#include "ringwalk/engine/pipeline/selection.hpp"
#include "ringwalk/model/grid/nested.hpp"
#include "ringwalk/plan/axes.hpp"

namespace ringwalk {

class PointMaker;

/// What a caller asks for: every layer and component of these samples and steps.
struct Request {
  Range samples;
  Range steps{0, 1};
};

/// Collective: an error on one rank is thrown on all. It needs no MPI if its ranks are Solo.
class MapMaker {
 public:
  /// As Pipeline's.
  MapMaker(Design design, const Ranks& ranks, const Sharing& sharing,
           std::int64_t ensemble_size = 1, const std::function<void()>& pause = {});
  ~MapMaker();

  /// From now on this rank gets these rings, in this order. At first it gets all.
  void select_rings(std::span<const std::int64_t> rings);
  /// The same on a grid of points, in degrees. At first it gets all the grid's own.
  void select_points(std::span<const double> latitudes, std::span<const double> longitudes,
                     Masks masks = Masks::refused);
  /// Of one map, on this rank.
  [[nodiscard]] std::int64_t pixels() const;
  /// The grid's own points, which otherwise only rank 0 may know.
  [[nodiscard]] std::shared_ptr<const Mesh> whole_mesh() const;

  /// Fills `out` as (sample, step, layer, component, pixel), where Value is float or double.
  /// `keep_going` is called often, by the calling thread. If it returns false on any rank, so does
  /// this, and `out` is unfinished.
  template <class Value>
  bool fill(const Request& request, std::span<Value> out, PixelOrder order = PixelOrder::ring,
            const std::function<bool()>& keep_going = {});

  /// Throws InputError unless the design has these samples and steps.
  void check(const Request& request) const;
  /// Collective: the same, and that all ranks ask for the same maps, and then any `more`.
  Ensemble check_together(const Request& request,
                          const std::function<void(const Ensemble&)>& more = {}) const;

  [[nodiscard]] const Design& design() const;
  /// The design's, and after a fill with floats, any on their rounding.
  [[nodiscard]] const std::vector<std::string>& notices() const { return notices_; }
  [[nodiscard]] const Axes& axes() const { return axes_; }
  [[nodiscard]] const Ranks& world() const;
  /// Throws InputError on a grid of points.
  Pipeline& pipeline();

 private:
  void check_rounding();
  template <class Value>
  bool fill_points(const Ensemble& ensemble, Value* out, const std::function<bool()>& keep_going);

  Axes axes_;
  std::optional<Pipeline> pipeline_;  // either these two,
  std::optional<Selection> selection_;
  std::unique_ptr<PointMaker> points_;  // or this
  std::vector<std::string> notices_;
  bool float32_checked_ = false;
};

/// `count` numbers from `first`, which may be anything that a caller passes: check() then refuses
/// what would overflow.
Range requested(std::int64_t first, std::int64_t count);

}  // namespace ringwalk
