#include "ringwalk/engine/rings/ring_engine.hpp"

#include <mutex>
#include <utility>

#include "ringwalk/engine/rings/ring_stage.hpp"
#include "ringwalk/engine/rings/selection.hpp"
#include "ringwalk/error.hpp"

namespace ringwalk {
namespace {

// Passes on the rings that this rank has selected, and holds those that others want until the round
// is over.
class RingCourier : public PixelSink {
 public:
  RingCourier(const Grid& grid, const Ranks& world, const Selection& selection, PixelSink& sink)
      : grid_(grid),
        world_(world),
        selection_(selection),
        sink_(sink),
        parcels_(world.size() > 1 ? world.size() : 0) {}

  void write(const PixelRun& run) override {
    if (selection_.offset(run.ring) >= 0) pass_on(run.map, run.ring, run.values);
    for (const int rank : selection_.others(run.ring)) {
      const std::lock_guard lock(mutex_);
      std::vector<double>& parcel = parcels_[rank];
      parcel.insert(parcel.end(), {static_cast<double>(run.map), static_cast<double>(run.ring)});
      parcel.insert(parcel.end(), run.values.begin(), run.values.end());
    }
  }

  double* place_for(const PixelRun& run) override {
    const std::int64_t offset = selection_.offset(run.ring);
    if (offset < 0 || !selection_.others(run.ring).empty()) return nullptr;
    return sink_.place_for({run.map, offset, run.values, run.ring});
  }

  void finished(std::int64_t count) override {
    if (!parcels_.empty()) {
      for (const std::vector<double>& parcel :
           world_.exchange_lists(std::exchange(parcels_, decltype(parcels_)(parcels_.size()))))
        unpack(parcel);
    }
    sink_.finished(count);
  }

  bool keep_going(double maps) override { return sink_.keep_going(maps); }
  [[nodiscard]] bool takes_threads() const override { return sink_.takes_threads(); }

 private:
  void pass_on(std::int64_t map, std::int64_t ring, std::span<const double> values) {
    sink_.write({map, selection_.offset(ring), values, ring});
  }

  void unpack(std::span<const double> parcel) {
    while (!parcel.empty()) {
      const auto ring = static_cast<std::int64_t>(parcel[1]);
      const auto size = static_cast<std::size_t>(grid_.rings()[ring].size);
      pass_on(static_cast<std::int64_t>(parcel[0]), ring, parcel.subspan(2, size));
      parcel = parcel.subspan(2 + size);
    }
  }

  const Grid& grid_;
  const Ranks& world_;
  const Selection& selection_;
  PixelSink& sink_;
  std::mutex mutex_;
  // For each rank: map, ring and pixels, again and again.
  std::vector<std::vector<double>> parcels_;
};

class RingEngine : public Engine {
 public:
  RingEngine(const RingPlan& plan, const Ranks& ranks, const EngineSetting& setting)
      : grid_(plan.grid),
        pipeline_(plan, ranks, setting),
        rings_(plan, setting.sharing.threads),
        selection_(grid_, ranks) {}

  std::int64_t run(const Ensemble& ensemble, Range maps, PixelSink& sink,
                   Delivery delivery) override {
    RingCourier courier(grid_, world(), selection_, sink);
    PixelSink& to = delivery == Delivery::selected ? courier : sink;
    sink_seconds_ = 0;
    const auto make_rings = [&](Watch& watch, const Block& block) {
      watch.attempt([&] { sink_seconds_ += rings_.make(watch.team(), block, to); });
    };
    return pipeline_.run(
        ensemble, maps, make_rings, [&](double made) { return to.keep_going(made); },
        [&](std::int64_t count) { to.finished(count); });
  }

  Pace expect(const Ensemble& ensemble, Delivery /*delivery*/) override {
    pipeline_.expect(ensemble);
    return {pipeline_.decomposition().batch_size, pipeline_.decomposition().maps_per_round()};
  }

  void select_rings(std::span<const std::int64_t> rings) override {
    selection_ = Selection(grid_, world(), rings);
  }

  std::vector<std::string> select_points(std::span<const double> /*latitudes*/,
                                         std::span<const double> /*longitudes*/,
                                         Masks /*masks*/) override {
    throw InputError("grid", "select_points needs a grid whose type is points");
  }

  [[nodiscard]] std::int64_t selected_pixels() const override { return selection_.pixels(); }
  [[nodiscard]] const Ranks& world() const override { return pipeline_.world(); }
  [[nodiscard]] StageTimes times() const override {
    return pipeline_.times().with_sink(sink_seconds_);
  }

 private:
  const Grid& grid_;
  Pipeline pipeline_;
  RingStage rings_;
  Selection selection_;
  double sink_seconds_ = 0;
};

}  // namespace

std::unique_ptr<Engine> make_ring_engine(const Design& design, const Ranks& ranks,
                                         const EngineSetting& setting) {
  return std::make_unique<RingEngine>(design.plans().front(), ranks, setting);
}

}  // namespace ringwalk
