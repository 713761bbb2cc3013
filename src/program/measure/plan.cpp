#include "program/measure/plan.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <algorithm>
#include <fstream>
#include <numeric>

#include "program/io/map_format.hpp"
#include "program/io/map_writer.hpp"
#include "program/io/posix_file.hpp"
#include "ringwalk/engine/load.hpp"
#include "ringwalk/engine/pipeline/pipeline.hpp"
#include "ringwalk/engine/pipeline/sources.hpp"
#include "ringwalk/engine/rings/ring_stage.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/stopwatch.hpp"

namespace ringwalk {
namespace {

constexpr std::int64_t trial_pixels = 1 << 23;
constexpr double first_touch_seconds_per_byte = 5e-10;

// The same modes and ring lengths, on a few runs of consecutive ring pairs from the equator to the
// pole, and with a band limit that takes no more than a moment.
RingPlan thinned(const RingPlan& plan) {
  constexpr std::int64_t runs = 8;
  const std::int64_t run_length = std::clamp<std::int64_t>(256 / plan.field.maps_per_step(), 4, 32);
  const std::int64_t pairs = std::ssize(plan.ring_pairs);
  RingPlan trial = plan;
  for (BandPart& band : trial.bands)
    band.power.resize(std::min<std::size_t>(band.power.size(), 2048));
  if (pairs <= runs * run_length) return trial;
  const auto thin = [&](const auto& all, auto& some) {
    some.clear();
    for (std::int64_t run = 0; run < runs && !all.empty(); ++run) {
      const auto first = all.begin() + run * (pairs - run_length) / (runs - 1);
      some.insert(some.end(), first, first + run_length);
    }
  };
  thin(plan.ring_pairs, trial.ring_pairs);
  thin(plan.last_modes, trial.last_modes);
  return trial;
}

// What this process holds already: the program, MPI, HDF5 and the config.
std::int64_t resident_bytes() {
  std::int64_t total = 0;
  std::int64_t resident = 0;
  std::ifstream("/proc/self/statm") >> total >> resident;
  return resident * sysconf(_SC_PAGESIZE);
}

// The arrays of the member that needs most.
double member_bytes(const RingPlan& plan, const Workload& work, const Machine& machine,
                    const Decomposition& layout) {
  const std::vector<SourcePlan> sources = plan_sources(plan, 1);
  double tables = 0;
  for (const int member : {0, layout.group_size - 1}) {
    double own = 0;
    for (const SourcePlan& source : sources) own += source.table_bytes(layout.strips_of(member));
    tables = std::max(tables, own);
  }
  const std::int64_t row_lists = layout.group_size * layout.rows_per_member * 32;
  const std::int64_t rings =
      16 * plan.highest_mode() + (plan.grid.rectangular() ? 48 : 200) * plan.grid.longest_circle();
  return tables + working_bytes(work, machine, layout) +
         static_cast<double>(row_lists + machine.threads * rings);
}

struct Trial {
  double setup_seconds;  // for all rings, on one core
  double slowness;       // of this core, over the cost model's
};

// With as much of the run's batch as takes a moment.
Trial try_here(const RingPlan& plan, const Ensemble& run, std::int64_t batch) {
  const RingPlan small = thinned(plan);
  const Ensemble ensemble = run.cut_to(
      std::min(batch, std::max<std::int64_t>(trial_pixels / pixels_on(small.ring_pairs), 4)));
  Stopwatch clock;
  Pipeline trial(small, Solo(), {.expected = ensemble});
  const double setup = clock.lap();
  struct : PixelSink {
    void write(const PixelRun& /*run*/) override {}
  } nowhere;
  RingStage rings(small, 1);
  const auto run_once = [&] {
    trial.run(
        ensemble, ensemble.maps(),
        [&](Watch& watch, const Block& block) { rings.make(watch.team(), block, nowhere); },
        [](double /*made*/) { return true; });
  };
  run_once();  // plans the FFTs and warms the caches
  clock.lap();
  std::int64_t runs = 0;
  for (; runs == 0 || clock.seconds() < 0.05; ++runs) run_once();
  const double modelled =
      run_seconds(workload_of(small, ensemble, {}), machine_of(1, 1, {}), trial.decomposition());
  return {setup * static_cast<double>(plan.ring_pairs.size()) /
              static_cast<double>(small.ring_pairs.size()),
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

// Of one pipeline and its points, without the process or the file.
Plan plan_load(const Load& load, std::int64_t maps, int ranks) {
  const Machine machine = machine_of(ranks, std::min(ranks, usable_cores()), load.sharing);
  const Workload work = workload_of(load.plan, load.ensemble, load.sharing);
  const Decomposition layout = decompose(work, machine, load.sharing);
  const Trial trial = try_here(load.plan, load.ensemble, layout.batch_size);
  constexpr int panels = 10;  // about; no more cores than that can share the set-up
  const double seconds_per_map =
      trial.slowness * run_seconds(work, machine, layout) / static_cast<double>(work.maps);
  return {layout,
          static_cast<std::int64_t>(
              member_bytes(load.plan, work, machine, layout) + load.more_bytes +
              load.more_bytes_per_batched_map * static_cast<double>(layout.batch_size)),
          0,
          trial.setup_seconds / std::min(ranks * machine.threads, panels) +
              first_touch_seconds_per_byte * working_bytes(work, machine, layout) +
              load.more_setup_seconds,
          static_cast<double>(maps) * (seconds_per_map + load.more_seconds_per_map),
          0};
}

}  // namespace

Plan plan_run(const Config& config, int ranks) {
  const std::int64_t output_bytes = map_file_bytes(config);
  constexpr std::int64_t code_not_yet_touched = 5 << 20;
  const std::int64_t baseline = resident_bytes() + code_not_yet_touched;

  const Sharing sharing = MapWriter::sharing_for(config);
  const std::int64_t maps = config.ensemble().size();
  const std::vector<Load> loads = loads_of(config.design, config.ensemble(), sharing, ranks);
  Plan plan = plan_load(loads.front(), maps, ranks);
  for (const Load& load : std::span(loads).subspan(1)) {
    const Plan more = plan_load(load, maps, ranks);
    plan.bytes_per_rank += more.bytes_per_rank;
    plan.setup_seconds += more.setup_seconds;
    plan.compute_seconds += more.compute_seconds;
  }
  plan.bytes_per_rank += baseline + MapWriter::memory_bytes(config, ranks, plan.layout.batch_size);
  plan.output_bytes = output_bytes;
  const DiskSeconds disk = try_disk(config.path, output_bytes);
  // To gather the rings into pieces takes a rank about as long as to hand those to the system.
  plan.compute_seconds += 2 * disk.to_copy * static_cast<double>(output_bytes) / ranks;
  plan.disk_seconds = disk.to_store * static_cast<double>(output_bytes);
  return plan;
}

}  // namespace ringwalk
