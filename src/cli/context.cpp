#include "cli/context.hpp"

#include <cstdio>
#include <optional>
#include <random>

#include "ringwalk/config/text.hpp"
#include "ringwalk/io/posix_file.hpp"

namespace ringwalk::cli {

Config Context::load(const ConfigSource& source) const {
  std::string bytes;
  world.on_root([&] { bytes = config::read_bytes(source.path); });
  bytes = world.broadcast(bytes);

  std::optional<Config> config;
  world.together([&] { config = parse_config(bytes, source.path, source.assignments); });
  if (!config->seed_given) {
    std::random_device entropy;
    config->set_seed(world.broadcast(std::uniform_int_distribution<std::int64_t>()(entropy)));
  }
  for (const std::string& notice : config->design.notices) say("note: " + notice);
  return std::move(*config);
}

void Context::say(const std::string& message) const {
  if (speaks()) std::fputs((message + "\n").c_str(), stderr);
}

void Context::print(const std::string& result) const {
  world.on_root([&] {
    if (std::fputs(result.c_str(), stdout) < 0 || std::fflush(stdout) != 0) {
      throw_system_error("standard output", "write to it");
    }
  });
}

}  // namespace ringwalk::cli
