#include "ringwalk/generator.hpp"

#include <algorithm>

#include "ringwalk/engine/arrays/map_maker.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/parallel/communicator.hpp"

namespace ringwalk {
namespace {

struct RingCollector : Sink {
  void write(std::int64_t /*map*/, std::int64_t ring, std::span<const double> values) override {
    rings.push_back({ring, {values.begin(), values.end()}});
  }
  std::vector<RingValues> rings;
};

Request one_map(std::int64_t index, std::int64_t step) {
  return {requested(index, 1), requested(step, 1)};
}

// Gives the public Sink the rings of a field that has one map for each sample.
class RingSink : public PixelSink {
 public:
  RingSink(const Design& design, Sink& sink) : sink_(sink) {
    if (design.field().maps_per_step() > 1)
      throw InputError("a sample with layers or components has several maps; use fill");
    if (design.grid().rings().empty())
      throw InputError("grid", "a grid of points has no rings; use select_points and fill");
  }

  void write(const PixelRun& run) override { sink_.write(run.map, run.ring, run.values); }
  void finished(std::int64_t count) override { sink_.finished(count); }
  bool keep_going(double maps) override { return sink_.keep_going(maps); }

 private:
  Sink& sink_;
};

}  // namespace

Generator::Generator(const Spectrum& spectrum, const Grid& grid, MPI_Comm communicator,
                     const Options& options)
    : ensemble_size_(std::clamp<std::int64_t>(options.ensemble_size, 1, limits::sample_count)) {
  Design design(spectrum, grid, options);
  const Sharing sharing{options.ranks_per_map, options.threads, options.cache_bytes};
  maker_ = std::make_unique<MapMaker>(std::move(design), Communicator(communicator),
                                      EngineSetting{options.seed, {{0, ensemble_size_}}, sharing});
}

Generator::Generator(Generator&& other) noexcept = default;
Generator& Generator::operator=(Generator&& other) noexcept = default;
Generator::~Generator() = default;

std::vector<RingValues> Generator::sample(std::int64_t index) { return sample(index, 0); }

std::vector<RingValues> Generator::sample(std::int64_t index, std::int64_t step) {
  const Ensemble ensemble = maker_->check_together(one_map(index, step));
  RingCollector collector;
  RingSink rings(maker_->design(), collector);
  maker_->engine().expect(ensemble, Delivery::once);
  maker_->engine().run(ensemble, ensemble.maps(), rings, Delivery::once);
  std::ranges::sort(collector.rings, {}, &RingValues::ring);
  return std::move(collector.rings);
}

std::int64_t Generator::generate(std::int64_t first, std::int64_t count, Sink& sink) {
  const Range samples = requested(first, count);
  maker_->check_together({samples});
  RingSink rings(maker_->design(), sink);
  maker_->engine().expect({{0, ensemble_size_}}, Delivery::once);
  // In an ensemble that starts from sample 0, a map's number is its sample's.
  return maker_->engine().run({{0, samples.end}}, samples, rings, Delivery::once);
}

void Generator::select_rings(std::span<const std::int64_t> rings) { maker_->select_rings(rings); }

void Generator::select_points(std::span<const double> latitudes,
                              std::span<const double> longitudes) {
  maker_->select_points(latitudes, longitudes);
}

void Generator::fill(std::int64_t index, std::int64_t step, std::span<double> out) {
  maker_->fill(one_map(index, step), out);
}

void Generator::fill(std::int64_t index, std::int64_t step, std::span<float> out) {
  maker_->fill(one_map(index, step), out);
}

std::vector<std::string> Generator::notices() const { return maker_->notices(); }

}  // namespace ringwalk
