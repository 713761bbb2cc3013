// The statistics of the normals of noise version 2, as a walk is handed them.
#include <doctest/doctest.h>

#include <cmath>
#include <numbers>
#include <utility>
#include <vector>

#include "ringwalk/sources/noise/noise.hpp"

namespace ringwalk::test {
namespace {

// Of a sum of many terms, in its own deviations: a false alarm in two million.
constexpr double most_deviations = 5;

struct Address {
  std::uint64_t seed = 11;
  Frame frame{};
  std::uint32_t first_mode = 0;
  std::uint32_t first_stream = 0;
  std::uint32_t part = 0;
};

// As (ring, mode, real or imaginary part), for a field whose steps and layers are independent.
std::vector<double> walk_noise(const Address& at) {
  AncestorBudget budget;
  Noise noise(at.seed, {NoiseName::Kind::walk, at.part, INFINITY}, 0, budget);
  noise.begin({&at.frame, 1});
  std::vector<Place> places;
  for (std::uint32_t i = 0; i < 128 * 64; ++i)
    places.push_back({at.first_mode + i % 64 * lane_count, at.first_stream + i / 64});
  Noise::Scratch scratch;
  std::vector<double> values;
  for (const ComplexLanes& w :
       std::span(noise.draw(places, 0, scratch, walk_normals(2)), places.size())) {
    for (int lane = 0; lane < lane_count; ++lane) {
      values.push_back(w.re[lane]);
      values.push_back(w.im[lane]);
    }
  }
  return values;
}

// Of the values and of their squares, which would show a shared radius.
void check_uncorrelated(std::span<const double> a, std::span<const double> b) {
  double plain = 0;
  double squared = 0;
  for (std::size_t i = 0; i < b.size(); ++i) {
    plain += a[i] * b[i];
    squared += (a[i] * a[i] - 1) * (b[i] * b[i] - 1) / 2;
  }
  const double deviation = std::sqrt(static_cast<double>(b.size()));
  CHECK(std::abs(plain) < most_deviations * deviation);
  CHECK(std::abs(squared) < most_deviations * deviation);
}

}  // namespace

TEST_SUITE_BEGIN("normals");

TEST_CASE("the quick normals have a normal's moments and tails") {
  constexpr int degrees = 6;
  const std::array bounds{1.0, 2.0, 3.0, 4.0, 4.5};
  std::array<double, degrees> hermite_sums{};
  std::array<std::array<double, 2>, bounds.size()> beyond{};  // on either side
  double n = 0;
  for (std::int64_t sample = 0; sample < 64; ++sample) {
    for (const double x : walk_noise({.frame = {sample, 0}})) {
      double before = 1;
      double hermite = x;
      for (int k = 0; k < degrees; ++k) {
        hermite_sums[k] += hermite;
        before = std::exchange(hermite, x * hermite - (k + 1) * before);
      }
      for (std::size_t i = 0; i < bounds.size() && std::abs(x) > bounds[i]; ++i)
        ++beyond[i][x > 0 ? 1 : 0];
      ++n;
    }
  }
  // Hermite's polynomial of degree k has mean 0 and variance k!.
  for (int k = 1; k <= degrees; ++k)
    CHECK(std::abs(hermite_sums[k - 1]) < most_deviations * std::sqrt(n * std::tgamma(k + 1)));
  for (std::size_t i = 0; i < bounds.size(); ++i) {
    const double p = std::erfc(bounds[i] / std::numbers::sqrt2) / 2;
    for (const double count : beyond[i])
      CHECK(std::abs(count - n * p) < most_deviations * std::sqrt(n * p * (1 - p)));
  }
}

TEST_CASE("the quick normals are uncorrelated with their neighbours in every direction") {
  const std::vector<double> own = walk_noise({});
  // The other part of a mode, the modes up to two strips on, and the next rings.
  for (const int lag : {1, 2, 3, 4, 5, 16, 32, 64, 2047, 2048, 2049, 4096}) {
    INFO(lag);
    check_uncorrelated(own, std::span(own).subspan(lag));
  }
  // A frame is a sample, a step and a layer.
  for (const Address& other : {Address{.seed = 12},
                               {.frame = {1, 0}},
                               {.frame = {std::int64_t{1} << 32, 0}},
                               {.frame = {0, 1}},
                               {.frame = {0, 0, 1}},
                               {.first_mode = 1024},
                               {.first_stream = stream_of(NoiseUse::south, 0)},
                               {.first_stream = stream_of(NoiseUse::equator, 0)},
                               {.first_stream = stream_of(NoiseUse::tail, 0)},
                               {.part = 1}})
    check_uncorrelated(own, walk_noise(other));
}

TEST_SUITE_END();
}  // namespace ringwalk::test
