#include "ringwalk/parallel/cores.hpp"

#include <sched.h>

#include <algorithm>
#include <cmath>
#include <cstdlib>
#include <fstream>
#include <string_view>

#include "ringwalk/limits.hpp"
#include "ringwalk/parallel/team.hpp"

namespace ringwalk {
namespace {

// No limit is spelled "max" in version 2, and -1 in version 1.
std::optional<double> quota_of_group(const std::string& folder) {
  double quota = 0;
  double period = 0;
  if (!(std::ifstream(folder + "/cpu.max") >> quota >> period)) {
    std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
    std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  }
  return quota > 0 && period > 0 ? std::optional(quota / period) : std::nullopt;
}

// The same number for ranks that are bound to the same cores.
int binding() {
  cpu_set_t cores{};
  sched_getaffinity(0, sizeof(cores), &cores);
  const std::string_view bytes(reinterpret_cast<const char*>(&cores), sizeof(cores));
  return static_cast<int>(std::hash<std::string_view>()(bytes) % (1U << 31U));
}

}  // namespace

std::optional<double> cpu_quota(const std::string& root) {
  std::optional<double> least;
  std::ifstream groups(root + "/proc/self/cgroup");
  for (std::string id, controllers, path; std::getline(groups, id, ':') &&
                                          std::getline(groups, controllers, ':') &&
                                          std::getline(groups, path);) {
    if (!controllers.empty() && ("," + controllers + ",").find(",cpu,") == std::string::npos)
      continue;
    const std::string mount =
        root + (controllers.empty() ? "/sys/fs/cgroup" : "/sys/fs/cgroup/cpu");
    // A group's ancestors bind it too, and a container may see its own group as the top one.
    for (std::size_t end = path.size(); end != std::string::npos; end = path.rfind('/')) {
      path.resize(end);
      const std::optional<double> quota = quota_of_group(mount + path);
      if (quota && (!least || *quota < *least)) least = quota;
    }
  }
  return least;
}

int default_threads(const Ranks& world) {
  const int neighbours = world.on_this_node();
  double threads = usable_cores();
  threads /= world.split(binding())->on_this_node();
  if (const auto quota = cpu_quota()) threads = std::min(threads, std::ceil(*quota) / neighbours);
  // It may be a list, whose first number is for the outermost level.
  const char* wish = std::getenv("OMP_NUM_THREADS");
  if (const long most = wish == nullptr ? 0 : std::strtol(wish, nullptr, 10); most > 0)
    threads = std::min(threads, static_cast<double>(most));
  return std::clamp(static_cast<int>(threads), 1, limits::threads);
}

}  // namespace ringwalk
