#include "program/measure/bench.hpp"

#include <algorithm>
#include <array>
#include <cstring>
#include <new>
#include <optional>

#include "program/io/units.hpp"
#include "ringwalk/engine/pipeline/sources.hpp"
#include "ringwalk/engine/points/point_maker.hpp"
#include "ringwalk/engine/rings/ring_fft.hpp"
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

// Address space for whole maps, of which a rank touches, and so pays for, only its own rings.
class MemorySink : public ConcurrentSink {
 public:
  MemorySink(const Grid& grid, std::int64_t maps) try
      : grid_(grid),
        maps_(maps_within_reason(grid, maps)),
        memory_(maps_ * grid.pixels() * std::int64_t{sizeof(double)}) {
  } catch (const std::bad_alloc&) {
    throw RunError("bench needs room on each node for whole maps, here " +
                   format_bytes(maps_within_reason(grid, maps) * grid.pixels() * 8) +
                   "; use a smaller grid, or 'ringwalk plan'");
  }

  void write(std::int64_t map, std::int64_t ring, std::span<const double> values) override {
    double* to = memory_.as<double>() + map % maps_ * grid_.pixels() + grid_.rings()[ring].offset;
    if (values.size() >= 1024) {
      stream_to_memory(values, to);
    } else {
      std::ranges::copy(values, to);
    }
  }

 private:
  const Grid& grid_;
  std::int64_t maps_;
  HugePages memory_;  // as NumPy gives the peers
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
        pixels_(grid.longest_circle()) {}

  void make_ring(std::int64_t sample, std::int64_t ring, Sink& sink) {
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
    fft_(size, bins_.data(), pixels_.data());
    sink.write(sample, ring, {pixels_.data(), static_cast<std::size_t>(grid_.rings()[ring].size)});
  }

 private:
  std::array<ComplexLanes, 16> noise_;
  std::array<Draw, 16> draws_{};
  const Grid& grid_;
  int noise_version_;
  RingFft fft_;
  fftw::Array<std::complex<double>> bins_;
  fftw::Array<double> pixels_;
};

BenchTimes per_map(double setup, double first, double total, const StageTimes& own, double count,
                   const Communicator& world) {
  std::array stages{own.walk, own.transpose, own.fft, own.sink};
  world.sum(stages);
  for (double& stage : stages) stage /= count * world.size();
  return {setup, first, total / count, {stages[0], stages[1], stages[2], stages[3]}};
}

// Each rank has a run of the points.
BenchTimes bench_points(const Config& config, const Communicator& world) {
  const Ensemble ensemble = config.ensemble();
  std::optional<PointMaker> maker;
  const double setup = time_all(world, [&] {
    select_share(maker.emplace(config.design, world, ensemble.cut_to(1), config.sharing));
  });
  const auto make = [&](Range maps) {
    return time_all(world,
                    [&] { maker->stream(ensemble, maps, [](Range, std::span<const double>) {}); });
  };
  const std::int64_t lot = std::min(
      PointMaker::maps_per_lot(divide_up(config.design.grid.pixels(), world.size()), ensemble),
      ensemble.size());
  const double first = make({0, lot}) / static_cast<double>(lot);
  const double total = make(ensemble.maps());
  return per_map(setup, first, total, maker->times(), static_cast<double>(ensemble.size()), world);
}

}  // namespace

BenchTimes bench(const Config& config, const Communicator& world) {
  if (config.design.points) return bench_points(config, world);
  const Ensemble ensemble = config.ensemble();
  const auto count = static_cast<double>(ensemble.size());
  std::optional<Pipeline> pipeline;
  const double setup =
      time_all(world, [&] { pipeline.emplace(config.design, world, ensemble, config.sharing); });

  const Decomposition& layout = pipeline->decomposition();
  std::optional<MemorySink> sink;
  world.together([&] { sink.emplace(config.design.grid, layout.batch_size); });
  const Range round{0, std::min(layout.maps_per_round(), ensemble.size())};
  const double first = time_all(world, [&] { pipeline->run(ensemble, round, *sink); });
  const double total = time_all(world, [&] { pipeline->run(ensemble, ensemble.maps(), *sink); });
  return per_map(setup, first / static_cast<double>(round.size()), total, pipeline->times(), count,
                 world);
}

double bench_floor(const Config& config, const Communicator& world) {
  if (config.design.points) throw InputError("--floor is for grids of rings; leave it out");
  const Grid& grid = config.design.grid;
  std::optional<MemorySink> sink;
  std::optional<Floor> floor;
  const std::int64_t maps =
      decompose(workload_of(config.design, config.ensemble(), {}), machine_of(1, 1, {}), {})
          .batch_size;  // as bench
  world.together([&] {
    sink.emplace(grid, maps);
    floor.emplace(grid, config.design.noise_version);
  });
  const Range rings = Range{0, std::ssize(grid.rings())}.part(world.rank(), world.size());
  const auto make_maps = [&](std::int64_t count) {
    for (std::int64_t sample = 0; sample < count; ++sample) {
      for (std::int64_t ring = rings.begin; ring < rings.end; ++ring)
        floor->make_ring(sample, ring, *sink);
    }
  };
  make_maps(maps);
  return time_all(world, [&] { make_maps(config.ensemble().size()); }) /
         static_cast<double>(config.ensemble().size());
}

}  // namespace ringwalk
