// The one interface through which every command and every front gets its pixels.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string>
#include <vector>

#include "ringwalk/engine/pipeline/pipeline.hpp"
#include "ringwalk/engine/pixel_sink.hpp"
#include "ringwalk/plan/design.hpp"

namespace ringwalk {

/// Which pixels a rank's sink gets.
enum class Delivery {
  once,      ///< each pixel of the grid reaches one rank, of the engine's choice
  selected,  ///< each rank gets those that it has selected, or all if it has not
};

/// All calls that are not const are collective, and an error on one rank is thrown on all.
class Engine {
 public:
  Engine() = default;
  Engine(const Engine&) = delete;
  Engine& operator=(const Engine&) = delete;
  virtual ~Engine() = default;

  /// Makes these maps of the ensemble. Returns how many were finished, which is all of them unless
  /// the sink has stopped the run.
  virtual std::int64_t run(const Ensemble& ensemble, Range maps, PixelSink& sink,
                           Delivery delivery) = 0;

  /// How many maps a rank works on at once, and how many all ranks finish at once.
  struct Pace {
    std::int64_t batch;
    std::int64_t round;
  };
  /// Gets ready for runs of this ensemble's size. No map depends on it.
  virtual Pace expect(const Ensemble& ensemble, Delivery delivery) = 0;

  /// From now on this rank's selection is these rings, in this order. A refusal leaves the last
  /// selection in place.
  virtual void select_rings(std::span<const std::int64_t> rings) = 0;
  /// The same with points, in degrees. Returns notices if the design does not suit them.
  virtual std::vector<std::string> select_points(std::span<const double> latitudes,
                                                 std::span<const double> longitudes,
                                                 Masks masks) = 0;
  /// The number of pixels of one map that this rank has selected.
  [[nodiscard]] virtual std::int64_t selected_pixels() const = 0;

  [[nodiscard]] virtual const Ranks& world() const = 0;
  /// Those of the last run.
  [[nodiscard]] virtual StageTimes times() const = 0;
};

/// Collective. Keeps a reference to the design.
std::unique_ptr<Engine> make_engine(const Design& design, const Ranks& ranks,
                                    const EngineSetting& setting);

/// For the user: which source makes which parts of the spectrum.
std::string describe_sources(const Design& design);
/// For the user: the rings from which points are interpolated; empty on a grid of rings.
std::string describe_hidden_grids(const Design& design);

}  // namespace ringwalk
