#include "program/measure/plan.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <numeric>

#include "program/io/map_format.hpp"
#include "program/io/map_writer.hpp"
#include "program/io/posix_file.hpp"
#include "ringwalk/engine/pipeline/pipeline.hpp"
#include "ringwalk/engine/pipeline/sources.hpp"
#include "ringwalk/engine/points/point_maker.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/stopwatch.hpp"

namespace ringwalk {
namespace {

constexpr std::int64_t trial_pixels = 1 << 23;
constexpr double first_touch_seconds_per_byte = 5e-10;

// The same modes and ring lengths, on a few runs of consecutive steps from the equator to the pole,
// and with a band limit that takes no more than a moment.
Design thinned(const Design& design) {
  constexpr std::int64_t runs = 8;
  const std::int64_t run_length = std::clamp<std::int64_t>(256 / design.maps_per_step(), 4, 32);
  const std::int64_t steps = std::ssize(design.steps);
  Design trial = design;
  for (BandPart& band : trial.bands)
    band.power.resize(std::min<std::size_t>(band.power.size(), 2048));
  if (steps <= runs * run_length) return trial;
  const auto thin = [&](const auto& all, auto& some) {
    some.clear();
    for (std::int64_t run = 0; run < runs && !all.empty(); ++run) {
      const auto first = all.begin() + run * (steps - run_length) / (runs - 1);
      some.insert(some.end(), first, first + run_length);
    }
  };
  thin(design.steps, trial.steps);
  thin(design.last_modes, trial.last_modes);
  return trial;
}

struct DiscardingSink : Sink {
  void write(std::int64_t /*sample*/, std::int64_t /*ring*/,
             std::span<const double> /*values*/) override {}
};

// What this process holds already: the program, MPI, HDF5 and the config.
std::int64_t resident_bytes() {
  std::int64_t total = 0;
  std::int64_t resident = 0;
  std::ifstream("/proc/self/statm") >> total >> resident;
  return resident * sysconf(_SC_PAGESIZE);
}

// The arrays of the member that needs most.
double member_bytes(const Design& design, const Workload& work, const Machine& machine,
                    const Decomposition& layout) {
  const std::vector<SourcePlan> sources = plan_sources(design, 1);
  double tables = 0;
  for (const int member : {0, layout.group_size - 1}) {
    double own = 0;
    for (const SourcePlan& source : sources) own += source.table_bytes(layout.strips_of(member));
    tables = std::max(tables, own);
  }
  const std::int64_t row_lists = layout.group_size * layout.rows_per_member * 32;
  const std::int64_t rings = 16 * design.highest_mode() +
                             (design.grid.rectangular() ? 48 : 200) * design.grid.longest_circle();
  return tables + working_bytes(work, machine, layout) +
         static_cast<double>(row_lists + machine.threads * rings);
}

struct Trial {
  double setup_seconds;  // for all steps, on one core
  double slowness;       // of this core, over the cost model's
};

// With as much of the run's batch as takes a moment.
Trial try_here(const Design& design, const Ensemble& run, std::int64_t batch) {
  const Design small = thinned(design);
  const Ensemble ensemble =
      run.cut_to(std::min(batch, std::max<std::int64_t>(trial_pixels / pixels_on(small.steps), 4)));
  Stopwatch clock;
  Pipeline trial(small, Solo(), ensemble);
  const double setup = clock.lap();
  DiscardingSink sink;
  trial.run(ensemble, ensemble.maps(), sink);  // plans the FFTs and warms the caches
  clock.lap();
  std::int64_t runs = 0;
  for (; runs == 0 || clock.seconds() < 0.05; ++runs) trial.run(ensemble, ensemble.maps(), sink);
  const double modelled =
      run_seconds(workload_of(small, ensemble, {}), machine_of(1, 1, {}), trial.decomposition());
  return {
      setup * static_cast<double>(design.steps.size()) / static_cast<double>(small.steps.size()),
      clock.seconds() / static_cast<double>(runs) / modelled};
}

// For each byte. Both are 0 if the folder cannot be written in.
struct DiskSeconds {
  double to_copy = 0;  // into the system's cache
  double to_store = 0;
};

DiskSeconds try_disk(const std::string& path, std::int64_t bytes) try {
  const std::string name = folder_of(path) + "/.ringwalk-trial-" + std::to_string(getpid());
  const PosixFile file(name, O_WRONLY | O_CREAT | O_EXCL);
  unlink(name.c_str());
  std::vector<std::uint32_t> block(1 << 18);
  std::iota(block.begin(), block.end(), 0);
  const Stopwatch clock;
  double written = 0;
  while (written < std::min(static_cast<double>(bytes), 0x1p26) && clock.seconds() < 1) {
    const std::int64_t more =
        ::write(file.descriptor(), block.data(), block.size() * sizeof(block[0]));
    if (more <= 0) break;
    written += static_cast<double>(more);
  }
  if (written == 0) return {};
  const double copying = clock.seconds();
  file.sync();
  return {copying / written, clock.seconds() / written};
} catch (const RunError&) {
  return {};
}

// Of the pipeline alone, without the process or the file.
Plan plan_rings(const Design& design, const Ensemble& ensemble, const Sharing& sharing, int ranks) {
  const Machine machine = machine_of(ranks, std::min(ranks, usable_cores()), sharing);
  const Workload work = workload_of(design, ensemble, sharing);
  const Decomposition layout = decompose(work, machine, sharing);
  const Trial trial = try_here(design, ensemble, layout.batch_size);
  constexpr int panels = 10;  // about; no more cores than that can share the set-up
  return {layout,
          static_cast<std::int64_t>(member_bytes(design, work, machine, layout)),
          0,
          trial.setup_seconds / std::min(ranks * machine.threads, panels) +
              first_touch_seconds_per_byte * working_bytes(work, machine, layout),
          trial.slowness * run_seconds(work, machine, layout),
          0};
}

// That of each hidden grid, for a lot of maps at a time, and then the points' own share.
Plan plan_points(const Config& config, int ranks) {
  const Design& design = config.design;
  const Ensemble ensemble = config.ensemble();
  const std::int64_t points = divide_up(design.grid.pixels(), ranks);
  const std::int64_t lot = std::min(PointMaker::maps_per_lot(points, ensemble), ensemble.size());
  std::optional<Plan> sum;
  const auto add = [&](const Design& rings, const HiddenGrid& hidden, std::int64_t bytes_per_point,
                       double nanoseconds_per_point) {
    const Ensemble tried = ensemble.cut_to(lot);
    Plan plan = plan_rings(rings, tried, as_one_group(config.sharing, ranks), ranks);
    const std::int64_t window_rows = 4 * (Placement::belt_rings(hidden) + hidden.stencil.taps);
    plan.bytes_per_rank += bytes_per_point * points +
                           8 * std::min(plan.layout.batch_size, lot) * window_rows * hidden.nlon;
    plan.setup_seconds += 1e-7 * static_cast<double>(points);
    plan.compute_seconds =
        static_cast<double>(ensemble.size()) *
        (plan.compute_seconds / static_cast<double>(tried.size()) +
         1e-9 * nanoseconds_per_point * static_cast<double>(points) / config.sharing.threads);
    if (sum) {
      plan.bytes_per_rank += sum->bytes_per_rank;
      plan.setup_seconds += sum->setup_seconds;
      plan.compute_seconds += sum->compute_seconds;
    }
    sum = plan;
  };
  if (const std::optional<HiddenGrid>& hidden = design.points->bands)
    add(hidden_bands(design), *hidden, sizeof(Spot), hidden->stencil.taps == 8 ? 18 : 65);
  if (const std::int64_t parts = std::ssize(design.walks); parts > 0)
    add(hidden_walks(design), *design.points->walks, 32 + 8 * parts, 15.0 + 12.0 * parts);
  sum->bytes_per_rank += 8 * lot * points;
  return *sum;
}

}  // namespace

Plan plan_run(const Config& config, int ranks) {
  const std::int64_t output_bytes = map_file_bytes(config);
  constexpr std::int64_t code_not_yet_touched = 5 << 20;
  const std::int64_t baseline = resident_bytes() + code_not_yet_touched;

  const Sharing sharing = MapWriter::sharing_for(config);
  Plan plan = config.design.points ? plan_points(config, ranks)
                                   : plan_rings(config.design, config.ensemble(), sharing, ranks);
  plan.bytes_per_rank += baseline + MapWriter::memory_bytes(config, ranks, plan.layout.batch_size);
  plan.output_bytes = output_bytes;
  const DiskSeconds disk = try_disk(config.path, output_bytes);
  // To gather the rings into pieces takes a rank about as long as to hand those to the system.
  plan.compute_seconds += 2 * disk.to_copy * static_cast<double>(output_bytes) / ranks;
  plan.disk_seconds = disk.to_store * static_cast<double>(output_bytes);
  return plan;
}

}  // namespace ringwalk
