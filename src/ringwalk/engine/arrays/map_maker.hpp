// Maps in the caller's own arrays: what the fronts in C++, C, Fortran and Python all call.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "ringwalk/engine/engine.hpp"
#include "ringwalk/model/grid/nested.hpp"
#include "ringwalk/plan/axes.hpp"

namespace ringwalk {

/// What a caller asks for: every component of these samples and steps, in one layer or in all.
struct Request {
  Range samples;
  Range steps{0, 1};
  std::optional<std::int64_t> layer{};
};

/// Collective: an error on one rank is thrown on all. It needs no MPI if its ranks are Solo.
class MapMaker {
 public:
  /// Of the setting's ensemble, only the number of samples counts. `notices` are those of a config,
  /// which take the place of the design's own.
  MapMaker(Design design, const Ranks& ranks, EngineSetting setting,
           const std::optional<std::vector<std::string>>& notices = {});
  MapMaker(const MapMaker&) = delete;
  MapMaker& operator=(const MapMaker&) = delete;

  /// From now on this rank gets these rings, in this order. At first it gets all.
  void select_rings(std::span<const std::int64_t> rings) { engine_->select_rings(rings); }
  /// The same on a grid of points, in degrees. At first it gets all the grid's own.
  void select_points(std::span<const double> latitudes, std::span<const double> longitudes,
                     Masks masks = Masks::refused);
  /// The number of pixels of one map that this rank gets.
  [[nodiscard]] std::int64_t pixels() const { return engine_->selected_pixels(); }
  /// The grid's own points, which otherwise only rank 0 may know. A grid of rings has none.
  [[nodiscard]] std::shared_ptr<const Mesh> whole_mesh() const;

  /// Fills `out` as (sample, step, layer, component, pixel), where Value is float or double.
  /// `keep_going` is called often, by the calling thread. If it returns false on any rank, so does
  /// this, and `out` is unfinished.
  template <class Value>
  bool fill(const Request& request, std::span<Value> out, PixelOrder order = PixelOrder::ring,
            const std::function<bool()>& keep_going = {});

  /// The maps of a request. Throws InputError unless the design has them all.
  Ensemble check(const Request& request) const;
  /// Collective: the same, and that all ranks ask for the same maps, and then any `more`.
  Ensemble check_together(const Request& request,
                          const std::function<void(const Ensemble&)>& more = {}) const;

  [[nodiscard]] const Design& design() const { return design_; }
  [[nodiscard]] std::uint64_t seed() const { return seed_; }
  /// Selected points and a fill with floats may add to them.
  [[nodiscard]] const std::vector<std::string>& notices() const { return notices_; }
  [[nodiscard]] const Axes& axes() const { return axes_; }
  [[nodiscard]] const Ranks& world() const { return engine_->world(); }
  Engine& engine() { return *engine_; }

 private:
  void note(const std::optional<std::string>& notice);

  Design design_;
  std::uint64_t seed_;
  Axes axes_;
  std::vector<std::string> notices_;
  std::unique_ptr<Engine> engine_;
  bool float32_checked_ = false;
};

/// `count` numbers from `first`, which may be anything that a caller passes: check() then refuses
/// what would overflow.
Range requested(std::int64_t first, std::int64_t count);

}  // namespace ringwalk
