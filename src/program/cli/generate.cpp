#include <fmt/format.h>

#include "program/cli/commands.hpp"
#include "program/cli/progress.hpp"
#include "program/cli/signals.hpp"
#include "program/io/map_reader.hpp"
#include "program/io/map_writer.hpp"
#include "program/io/output_claim.hpp"
#include "program/io/units.hpp"
#include "ringwalk/engine/engine.hpp"
#include "ringwalk/engine/load.hpp"
#include "ringwalk/engine/pipeline/sources.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/kernels/target.hpp"
#include "ringwalk/plan/modes.hpp"
#include "ringwalk/plan/region.hpp"

namespace ringwalk::cli {
namespace {

// A writer that shows its progress and heeds signals.
class WatchedWriter : public MapWriter {
 public:
  WatchedWriter(const Context& context, const Config& config, const PosixFile* file,
                std::int64_t recorded, Engine::Pace pace)
      : MapWriter(config, context.world, file, recorded, pace),
        progress_(context, config.ensemble().size(), recorded) {}

  bool keep_going(double samples) override {
    progress_.update(samples);
    return !stop_requested();
  }

 private:
  Progress progress_;
};

// Makes the maps after the first `recorded`, and returns how many the file then holds. Only rank 0
// has `file`.
std::int64_t fill_file(const Context& context, const Config& config, const PosixFile* file,
                       std::int64_t recorded) {
  const Ensemble ensemble = config.ensemble();
  const Range remaining{recorded, ensemble.size()};
  const auto pause = [] {
    if (stop_requested()) throw RunError("stopped");
  };
  const EngineSetting setting{config.seed, ensemble.cut_to(remaining.size()),
                              MapWriter::sharing_for(config), pause};
  std::unique_ptr<Engine> engine;
  Engine::Pace pace{};
  try {
    engine = make_engine(config.design, context.world, setting);
    pace = engine->expect(setting.expected, Delivery::once);
  } catch (const RunError&) {
    if (context.world.agree(nullptr, stop_requested())) return recorded;
    throw;
  }

  WatchedWriter writer(context, config, file, recorded, pace);
  try {
    engine->run(ensemble, remaining, writer, Delivery::once);
    writer.record();
  } catch (const RunError& error) {
    Communicator::attempt([&] { writer.record(); });  // keeps what was finished before the failure
    context.world.on_root([&] {
      if (!file->in_place()) throw_displaced(config.path);
    });
    throw RunError(fmt::format("{} ({} of {} maps are safe; --resume continues from there)",
                               error.what(), writer.recorded(), config.ensemble().size()));
  }
  writer.close();
  return writer.recorded();
}

// Release 1.0.0 never refined a Matérn fit for close rings, and a file goes on as it began.
void keep_earlier_fits(const Context& context, Config& config) {
  if (!has_refined_fits(config.design.plans().front())) return;
  bool unrefined = false;
  context.world.on_root(
      [&] { unrefined = MapReader(partial_path(config.path)).release() == "1.0.0"; });
  if (!context.world.agree(nullptr, unrefined)) return;
  context.world.together([&] {
    RingPlan plan = config.design.plans().front();
    plan.walks = resolution_walks(plan);
    config.design = Design(plan.grid, {plan});
  });
  context.say(
      "note: release 1.0.0 began this file with a fit to C_l that is too coarse for its closest "
      "rings, which is kept; to have them right, start again with --overwrite");
}

}  // namespace

Status run(const Context& context, const GenerateArguments& arguments) {
  const Communicator& world = context.world;
  Config config = context.load(arguments.config);
  if (arguments.output) config.set_path(*arguments.output);
  const std::int64_t count = config.ensemble().size();

  check_sharing(config.sharing, world.size());
  require_pixels(config);

  const std::int64_t default_m_max = config.design.m_max();
  std::optional<OutputClaim> claim;
  world.on_root([&] {
    config.path = follow_links(config.path);
    claim.emplace(config, arguments.overwrite, arguments.resume);
  });
  config.path = world.broadcast(config.path);
  if (world.agree(nullptr, claim && claim->complete())) {
    context.say(config.path + " is complete already");
    return Status::done;
  }
  config.set_seed(world.broadcast(static_cast<std::int64_t>(config.seed)));
  if (const std::int64_t m_max = world.broadcast(config.design.m_max()); m_max != default_m_max) {
    world.together([&] { config.set_m_max(m_max); });
    context.say(fmt::format("note: the earlier run has modes.m_max = {}, which is kept", m_max));
    for (const std::string& notice : config.design.notices()) context.say("note: " + notice);
  }
  keep_earlier_fits(context, config);
  std::int64_t recorded = world.broadcast(claim ? claim->finished() : 0);

  context.note_format(config.path, "HDF5");
  if (claim && claim->unprotected()) {
    context.say("note: this file system has no locks, so take care that no other run writes " +
                config.path);
  }
  context.say(fmt::format("{} {} of {} pixels on {} {} ({}), seed {}{}", count,
                          count == 1 ? "map" : "maps", config.design.grid().pixels(), world.size(),
                          world.size() == 1 ? "rank" : "ranks", current_vector_target(),
                          config.seed,
                          recorded > 0 ? fmt::format(", resuming after {}", recorded) : ""));
  context.say("modes from " + describe_sources(config.design));
  if (const std::string hidden = describe_hidden_grids(config.design); !hidden.empty())
    context.say("points from " + hidden);
  if (config.design.has_default_region() && config.design.plans().front().hidden->is_cap())
    context.say("note: " + default_region_notice());
  if (world.agree(nullptr, config.sharing.threads > usable_cores())) {
    context.say(
        "note: a rank has fewer cores than parallel.threads; start it with "
        "'mpirun --map-by slot:pe=N' or 'srun --cpus-per-task=N'");
  }
  world.on_root([&] {
    if (const auto notice =
            slowness_notice(config.design, config.ensemble(), config.sharing, world.size()))
      context.say("note: " + *notice);
  });
  if (recorded < count)
    recorded = fill_file(context, config, claim ? &claim->file() : nullptr, recorded);
  if (recorded < count) {
    context.say(fmt::format("stopped with {} of {} maps safe in {}; continue with --resume",
                            recorded, count, partial_path(config.path)));
    return Status::stopped;
  }
  world.on_root([&] { claim->publish(); });
  context.say(
      fmt::format("wrote {} in {}", config.path, format_duration(context.since_start.seconds())));
  return Status::done;
}

}  // namespace ringwalk::cli
