// Generators at work in separate threads at once, each on its own and then with a team of two.
#include <fmt/format.h>

#include <array>
#include <future>
#include <vector>

#include "ringwalk/engine/arrays/map_maker.hpp"
#include "ringwalk/input/config/config.hpp"

namespace {

// Both sources and the tail, on rings of friendly, prime and mixed lengths.
constexpr std::array requests{
    "spectrum: {matern: {nu: 1.5, kappa: 5}, timescale_hours: 6}, grid: {nlat: 256}",
    "spectrum: {factors: [3, 4], lmin: 2, timescale_hours: 6}, grid: {type: healpix, nside: 64}",
    "spectrum: {power_law: {slope: 2}, lmax: 300, timescale_hours: 6}, grid: {nlat: 200, nlon: "
    "401}",
    "spectrum: {sum: [{factors: [3, 4]}, {gaussian: {length_deg: 2}}], timescale_hours: 6}, "
    "grid: {type: octahedral, n: 96}, field: {distribution: lognormal}"};

// Three steps one at a time, and then a batch.
std::vector<double> maps_of(const char* request, int threads) {
  const auto config = ringwalk::parse_config(
      fmt::format("{{{}, time: {{step_hours: 1}}, samples: {{seed: 1}}}}", request), "config");
  ringwalk::MapMaker maker(
      config.design, ringwalk::Solo(),
      {.seed = config.seed, .sharing = {{}, threads, ringwalk::Options().cache_bytes}});
  const std::int64_t pixels = maker.pixels();
  std::vector<double> maps(7 * pixels);
  for (std::int64_t step = 0; step < 3; ++step)
    maker.fill({{0, 1}, {step, step + 1}}, std::span(maps).subspan(step * pixels, pixels));
  maker.fill({{1, 3}, {5, 7}}, std::span(maps).subspan(3 * pixels));
  return maps;
}

std::vector<std::vector<double>> all_at_once(int threads) {
  std::vector<std::future<std::vector<double>>> jobs;
  for (std::size_t i = 0; i < 2 * requests.size(); ++i)  // twice, so that each path has company
    jobs.push_back(std::async(std::launch::async, maps_of, requests[i / 2], threads));
  std::vector<std::vector<double>> maps(jobs.size());
  for (std::size_t i = 0; i < jobs.size(); ++i) maps[i] = jobs[i].get();
  return maps;
}

}  // namespace

int main() try {
  const auto alone = all_at_once(1);
  if (alone == all_at_once(2)) return 0;
  std::puts("The maps depend on the number of threads.");
  return 1;
} catch (const std::exception& error) {
  std::puts(error.what());
  return 1;
}
