#include "ringwalk/parallel/cores.hpp"

#include <doctest/doctest.h>
#include <unistd.h>

#include <filesystem>
#include <fstream>
#include <map>

namespace ringwalk::test {
namespace {

// Of a system that has just these files; 0 for none.
double quota_with(const std::map<std::string, std::string>& files) {
  namespace fs = std::filesystem;
  const fs::path root = fs::temp_directory_path() / ("ringwalk_cores_" + std::to_string(getpid()));
  for (const auto& [name, text] : files) {
    fs::create_directories((root / name).parent_path());
    std::ofstream(root / name) << text << "\n";
  }
  const double quota = cpu_quota(root).value_or(0);
  fs::remove_all(root);
  return quota;
}

}  // namespace

TEST_SUITE_BEGIN("cores");

TEST_CASE("the quota is the tightest of a control group and its ancestors") {
  CHECK(quota_with({}) == 0);
  CHECK(quota_with({{"proc/self/cgroup", "0::/"}, {"sys/fs/cgroup/cpu.max", "max 100000"}}) == 0);
  CHECK(quota_with({{"proc/self/cgroup", "0::/"}, {"sys/fs/cgroup/cpu.max", "50 100"}}) == 0.5);
  CHECK(quota_with({{"proc/self/cgroup", "0::/pod/a:b/job"},
                    {"sys/fs/cgroup/pod/cpu.max", "300000 100000"},
                    {"sys/fs/cgroup/pod/a:b/cpu.max", "max 100000"},
                    {"sys/fs/cgroup/pod/a:b/job/cpu.max", "800000 100000"}}) == 3);
}

TEST_CASE("a container's quota is found in version 1 of the control groups") {
  for (const auto& [text, cores] : {std::pair{"250000", 2.5}, {"-1", 0}}) {
    CHECK(quota_with({{"proc/self/cgroup", "5:cpuset:/other\n4:cpu,cpuacct:/docker/1f\n0::/"},
                      {"sys/fs/cgroup/cpu/other/cpu.cfs_quota_us", "1"},
                      {"sys/fs/cgroup/cpu/other/cpu.cfs_period_us", "1"},
                      {"sys/fs/cgroup/cpu/cpu.cfs_quota_us", text},
                      {"sys/fs/cgroup/cpu/cpu.cfs_period_us", "100000"}}) == cores);
  }
}

TEST_SUITE_END();

}  // namespace ringwalk::test
