#include "program/measure/bench.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <new>
#include <optional>

#include "program/io/units.hpp"
#include "ringwalk/engine/engine.hpp"
#include "ringwalk/engine/pipeline/sources.hpp"
#include "ringwalk/engine/rings/ring_stage.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/kernels/noise.hpp"
#include "ringwalk/kernels/stream.hpp"
#include "ringwalk/parallel/huge_pages.hpp"
#include "ringwalk/stopwatch.hpp"

namespace ringwalk {
namespace {

// A batch, unless that is over 4 GiB; then its maps take turns in fewer places.
std::int64_t maps_within_reason(const Grid& grid, std::int64_t batch) {
  return std::clamp<std::int64_t>((1 << 29) / grid.pixels(), 1, batch);
}

// Address space for whole maps, of which a rank touches, and so pays for, only its own pixels.
class MemorySink : public PixelSink {
 public:
  MemorySink(const Grid& grid, std::int64_t maps, int ranks) try
      : grid_(grid),
        maps_(maps_within_reason(grid, maps)),
        share_(divide_up(grid.pixels(), ranks)),
        memory_(maps_ * grid.pixels() * std::int64_t{sizeof(double)}) {
  } catch (const std::bad_alloc&) {
    throw RunError("bench needs room on each node for whole maps, here " +
                   format_bytes(maps_within_reason(grid, maps) * grid.pixels() * 8) +
                   "; use a smaller grid, or 'ringwalk plan'");
  }

  void write(const PixelRun& run) override { std::ranges::copy(run.values, place_for(run)); }
  double* place_for(const PixelRun& run) override {
    return memory_.as<double>() + run.map % maps_ * grid_.pixels() + run.first;
  }

  [[nodiscard]] bool takes_threads() const override { return true; }
  // No more than the first batch fills, or later ones would pay for new pages.
  std::span<double> memory_from(std::int64_t /*map*/) override {
    return {memory_.as<double>(), static_cast<std::size_t>(maps_ * share_)};
  }

 private:
  const Grid& grid_;
  std::int64_t maps_;
  std::int64_t share_;  // of a map's points, for this rank
  HugePages memory_;    // as NumPy gives the peers
};

// Collective: the time until the slowest rank is done.
double time_all(const Communicator& world, auto&& work) {
  world.barrier();
  const Stopwatch clock;
  work();
  return world.max(clock.seconds());
}

class Floor {
 public:
  Floor(const Grid& grid, int noise_version)
      : grid_(grid),
        noise_version_(noise_version),
        fft_(grid.longest_circle()),
        bins_(grid.longest_circle() / 2 + lane_count),
        pixels_(grid.longest_circle()),
        last_pixels_(grid.longest_circle()) {}

  void make_ring(std::int64_t sample, std::int64_t ring, PixelSink& sink) {
    const std::int64_t size = grid_.rings()[ring].circle;
    for (std::int64_t first = 0; first <= size / 2; first += std::ssize(draws_) * lane_count) {
      const std::int64_t count = std::min(std::ssize(draws_), (size / 2 - first) / lane_count + 1);
      for (std::int64_t i = 0; i < count; ++i) {
        draws_[i] = {static_cast<std::uint32_t>(first + i * lane_count),
                     stream_of(NoiseUse::tail, ring), static_cast<std::uint64_t>(sample)};
      }
      walk_normals(noise_version_)(0, std::span(draws_).first(count), noise_.data());
      for (std::int64_t i = 0; i < count; ++i) {
        // Any order of the normals will do, so the floor pays for no shuffle.
        std::memcpy(fftw::native(&bins_[first + i * lane_count]), &noise_[i], sizeof(ComplexLanes));
      }
    }
    fft_(size, bins_.data(), pixels_.data(), copy_);
    const Ring& made = grid_.rings()[ring];
    hand_over({sample, made.offset, {pixels_.data(), static_cast<std::size_t>(made.size)}}, sink,
              copy_);
    std::swap(pixels_, last_pixels_);
  }

  void finish() { copy_.finish(); }

 private:
  std::array<ComplexLanes, 16> noise_;
  std::array<Draw, 16> draws_{};
  const Grid& grid_;
  int noise_version_;
  RingFft fft_;
  fftw::Array<std::complex<double>> bins_;
  fftw::Array<double> pixels_;
  fftw::Array<double> last_pixels_;
  PendingCopy copy_;  // of those
};

}  // namespace

BenchTimes bench(const Config& config, const Communicator& world) {
  const Ensemble ensemble = config.ensemble();
  std::unique_ptr<Engine> engine;
  Engine::Pace pace{};
  const double setup = time_all(world, [&] {
    engine = make_engine(config.design, world, {config.seed, ensemble, config.sharing});
    pace = engine->expect(ensemble, Delivery::once);
  });
  std::optional<MemorySink> sink;
  world.together([&] {
    sink.emplace(config.design.grid(), std::min(pace.batch, ensemble.size()), world.size());
  });
  const auto seconds_per_map = [&](Range maps) {
    return time_all(world, [&] { engine->run(ensemble, maps, *sink, Delivery::once); }) /
           static_cast<double>(maps.size());
  };
  const double first = seconds_per_map({0, std::min(pace.round, ensemble.size())});
  const double later = seconds_per_map(ensemble.maps());

  const StageTimes own = engine->times();
  std::array stages{own.walk, own.transpose, own.fft, own.sink};
  world.sum(stages);
  for (double& stage : stages) stage /= static_cast<double>(ensemble.size() * world.size());
  return {setup, first, later, {stages[0], stages[1], stages[2], stages[3]}};
}

double bench_floor(const Config& config, const Communicator& world) {
  if (config.design.grid().rings().empty())
    throw InputError("--floor is for grids of rings; leave it out");
  const Grid& grid = config.design.grid();
  std::optional<MemorySink> sink;
  std::optional<Floor> floor;
  const std::int64_t maps =
      decompose(workload_of(config.design.plans().front(), config.ensemble(), {}),
                machine_of(1, 1, {}), {})
          .batch_size;  // as bench
  world.together([&] {
    sink.emplace(grid, maps, world.size());
    floor.emplace(grid, config.design.noise_version());
  });
  const Range rings = Range{0, std::ssize(grid.rings())}.part(world.rank(), world.size());
  const auto make_maps = [&](std::int64_t count) {
    for (std::int64_t sample = 0; sample < count; ++sample) {
      for (std::int64_t ring = rings.begin; ring < rings.end; ++ring)
        floor->make_ring(sample, ring, *sink);
    }
    floor->finish();
  };
  make_maps(maps);
  return time_all(world, [&] { make_maps(config.ensemble().size()); }) /
         static_cast<double>(config.ensemble().size());
}

}  // namespace ringwalk
