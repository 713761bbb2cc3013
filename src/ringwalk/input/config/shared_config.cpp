#include "ringwalk/input/config/shared_config.hpp"

#include <filesystem>
#include <optional>
#include <random>

namespace ringwalk {
namespace {

// Collective. Rank 0's mesh without its coordinates, if it has one.
std::shared_ptr<const Mesh> shape_of_mesh(const Ranks& world, const Mesh* mesh) {
  const std::int64_t count = world.broadcast(mesh == nullptr ? -1 : std::ssize(mesh->dimensions));
  if (count < 0) return nullptr;
  Mesh shape{mesh == nullptr ? std::vector<Dimension>(count) : mesh->dimensions};
  for (auto& [name, size] : shape.dimensions) {
    name = world.broadcast(name);
    size = world.broadcast(size);
  }
  return std::make_shared<const Mesh>(std::move(shape));
}

}  // namespace

Config shared_config(const Ranks& world, const std::function<Config()>& read) {
  const bool root = world.rank() == 0;
  std::optional<Config> parsed;
  std::string resolved;
  world.on_root([&] {
    parsed = read();
    if (!parsed->seed_given) {
      std::random_device entropy;
      parsed->set_seed(std::uniform_int_distribution<std::int64_t>()(entropy));
    }
    if (world.size() > 1) resolved = parsed->yaml();
  });
  resolved = world.broadcast(std::move(resolved));
  const auto mesh = shape_of_mesh(world, root ? parsed->design.grid().mesh().get() : nullptr);
  world.together([&] {
    if (!root) parsed = parse_config(resolved, "the resolved config", {}, {}, mesh);
  });

  // What the resolved config does not tell.
  Config config = std::move(*parsed);
  config.path = world.broadcast(config.path);
  config.seed_given = world.agree(nullptr, root && config.seed_given);
  config.m_max_given = world.agree(nullptr, root && config.m_max_given);
  config.sharing.threads = static_cast<int>(world.broadcast(config.sharing.threads));
  if (const std::int64_t ranks = world.broadcast(config.sharing.ranks_per_map.value_or(0)))
    config.sharing.ranks_per_map = static_cast<int>(ranks);
  config.notices.resize(world.broadcast(std::ssize(config.notices)));
  for (std::string& notice : config.notices) notice = world.broadcast(notice);
  return config;
}

// A config that comes through a pipe has no folder of its own.
std::string table_folder(const std::string& path) {
  std::error_code ignored;
  const bool piped = path == "/dev/stdin" || !std::filesystem::is_regular_file(path, ignored);
  return piped ? "" : std::filesystem::path(path).parent_path().string();
}

}  // namespace ringwalk
