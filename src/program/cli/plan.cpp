#include "program/measure/plan.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>

#include "program/cli/commands.hpp"
#include "program/io/units.hpp"
#include "ringwalk/engine/engine.hpp"

namespace ringwalk::cli {
namespace {

constexpr double unseen_seconds = 0.15;  // to load the program, open the file and end MPI

// A run starts MPI and reads its config as this command has done, in `elapsed` seconds.
std::string describe(const Config& config, int ranks, double elapsed, bool json) {
  const double start = elapsed + unseen_seconds;
  const Plan plan = plan_run(config, ranks);
  // The disk works while the next maps are made.
  const double seconds =
      start + plan.setup_seconds + std::max(plan.compute_seconds, plan.disk_seconds);
  if (json) {
    return nlohmann::ordered_json{{"ranks", ranks},
                                  {"groups", plan.layout.groups},
                                  {"maps_per_batch", plan.layout.batch_size},
                                  {"blocks_per_batch", plan.layout.blocks},
                                  {"bytes_per_rank", plan.bytes_per_rank},
                                  {"output_bytes", plan.output_bytes},
                                  {"estimated_seconds", seconds},
                                  {"start_seconds", start},
                                  {"setup_seconds", plan.setup_seconds},
                                  {"compute_seconds", plan.compute_seconds},
                                  {"disk_seconds", plan.disk_seconds}}
               .dump(1) +
           "\n";
  }
  return fmt::format(
      "maps             {} of {} pixels\n"
      "modes from       {}\n"
      "ranks            {}, as {} x {} (groups x ranks that share a map)\n"
      "memory per rank  {}\n"
      "file size        {}\n"
      "estimated time   {} (start {}, set-up {}, computing {}, disk {})\n",
      config.ensemble().size(), config.design.grid().pixels(), describe_sources(config.design),
      ranks, plan.layout.groups, plan.layout.group_size, format_bytes(plan.bytes_per_rank),
      format_bytes(plan.output_bytes), format_duration(seconds), format_duration(start),
      format_duration(plan.setup_seconds), format_duration(plan.compute_seconds),
      plan.disk_seconds > 0 ? format_duration(plan.disk_seconds) : "not tried");
}

}  // namespace

Status run(const Context& context, const PlanArguments& arguments) {
  const Config config = context.load(arguments.config);
  std::string report;
  context.world.on_root([&] {
    require_pixels(config);
    config.check_new_output();
    report = describe(config, arguments.ranks.value_or(context.world.size()),
                      context.since_start.seconds(), arguments.json);
  });
  context.print(report);
  return Status::done;
}

}  // namespace ringwalk::cli
