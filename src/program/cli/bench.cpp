#include "program/measure/bench.hpp"

#include <fmt/format.h>

#include <nlohmann/json.hpp>

#include "program/cli/commands.hpp"
#include "program/io/units.hpp"
#include "ringwalk/kernels/target.hpp"

namespace ringwalk::cli {

Status run(const Context& context, const BenchArguments& arguments) {
  const Config config = context.load(arguments.config);
  require_pixels(config);
  const BenchTimes times = bench(config, context.world);
  const std::int64_t pixels = config.design.grid().pixels();

  nlohmann::ordered_json report{{"ranks", context.world.size()},
                                {"vector_target", current_vector_target()},
                                {"pixels", pixels},
                                {"samples", config.samples.size()},
                                {"maps", config.ensemble().size()},
                                {"threads", config.sharing.threads},
                                {"setup_seconds", times.setup},
                                {"first_batch_seconds_per_map", times.first},
                                {"seconds_per_map", times.map}};
  std::string text = fmt::format("maps {}, pixels {}, ranks {}, vector target {}\n{:12} {:>10}\n",
                                 config.ensemble().size(), pixels, context.world.size(),
                                 current_vector_target(), "set-up", format_duration(times.setup));
  const auto add_line = [&](const std::string& label, double seconds) {
    text += fmt::format("{:12} {:>10} {:8.2f} ns/pixel\n", label, format_duration(seconds),
                        1e9 * seconds / static_cast<double>(pixels));
  };
  add_line("per map", times.map);
  const auto [walk, transpose, fft, store] = times.stages;
  for (const auto& [stage, seconds] :
       {std::pair{"walk", walk}, {"transpose", transpose}, {"fft", fft}, {"store", store}}) {
    report["stages"][stage] = seconds;
    add_line(std::string("  ") + stage, seconds);
  }
  if (arguments.floor) {
    const double floor = bench_floor(config, context.world);
    report["floor_seconds_per_map"] = floor;
    add_line("floor", floor);
  }
  context.print(arguments.json ? report.dump(1) + "\n" : text);
  return Status::done;
}

}  // namespace ringwalk::cli
