#include "ringwalk/kernels/noise.hpp"

#include <Random123/philox.h>
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <random>
#include <vector>

#include "kernels/quick_words.hpp"
#include "kernels/targets.hpp"

namespace ringwalk::test {
namespace {

std::uint32_t low(std::uint64_t x) { return static_cast<std::uint32_t>(x); }
std::uint32_t high(std::uint64_t x) { return static_cast<std::uint32_t>(x >> 32U); }

// The definition in docs/method.md, from Random123's Philox and the C library's functions.
std::array<double, 2> reference_normals(std::uint64_t seed, const Draw& draw, std::uint32_t lane) {
  const auto words =
      r123::Philox4x32()({{draw.index + lane, draw.stream, low(draw.sample), high(draw.sample)}},
                         {{low(seed), high(seed)}});
  const auto uniform = [&](int i) {
    return ((words[i + 1] & 0xFFFFFU) * 0x1p32 + words[i] + 0.5) * 0x1p-52;
  };
  const double radius = std::sqrt(-2 * std::log(uniform(0))) * (words[1] >> 31U == 1 ? -1 : 1);
  const double angle = (uniform(2) - 0.5) * std::numbers::pi / 2;
  std::array pair{radius * std::cos(angle), radius * std::sin(angle)};
  if (words[3] >> 31U == 1) std::swap(pair[0], pair[1]);
  return pair;
}

// The same for noise version 2. Its uniform is rounded to float32 before the logarithm.
std::complex<double> reference_quick_normals(std::uint64_t seed, const Draw& draw,
                                             std::uint32_t lane) {
  const auto words = quick_words(seed, draw, lane);
  const std::uint32_t first = words[lane % 2 * 2];
  const std::uint32_t second = words[lane % 2 * 2 + 1];
  const double u = (static_cast<float>(first >> 1U) + 0.5F) * 0x1p-31;
  const double radius = std::sqrt(-2 * std::log(u)) * (first % 2 == 1 ? -1 : 1);
  const double angle = static_cast<std::int32_t>(2 * second + 1) * 0x1p-33 * std::numbers::pi;
  const std::complex turn(std::cos(angle), std::sin(angle));
  return radius * (second >> 31U == 1 ? std::complex(turn.imag(), turn.real()) : turn);
}

// Philox run backwards: the counter that gives these words under seed 0.
Draw counter_for(std::array<std::uint32_t, 4> w, std::uint32_t rounds = 10) {
  const auto divide = [](std::uint32_t product, std::uint32_t odd) {
    std::uint32_t inverse = odd;
    for (int i = 0; i < 5; ++i) inverse *= 2 - odd * inverse;
    return product * inverse;
  };
  for (std::uint32_t round = rounds; round-- > 0;) {
    const std::uint32_t w0 = divide(w[3], 0xD2511F53U);
    const std::uint32_t w2 = divide(w[1], 0xCD9E8D57U);
    w = {w0, w[0] ^ high(std::uint64_t{w2} * 0xCD9E8D57U) ^ (round * 0x9E3779B9U), w2,
         w[2] ^ high(std::uint64_t{w0} * 0xD2511F53U) ^ (round * 0xBB67AE85U)};
  }
  return {w[0], w[1], (std::uint64_t{w[3]} << 32U) + w[2]};
}

}  // namespace

TEST_SUITE_BEGIN("kernels");

TEST_CASE("every vector target gives Box-Muller of Random123's Philox, out to 8.5 sigma") {
  on_every_target([] {
    std::mt19937_64 random(1);
    ComplexLanes normals;
    double largest = 0;
    for (int trial = 0; trial < 2000; ++trial) {
      const std::uint64_t seed = random();
      const Draw draw{low(random()), low(random()), random()};
      draw_normals(seed, {&draw, 1}, &normals);
      for (int lane = 0; lane < lane_count; ++lane) {
        const auto [re, im] = reference_normals(seed, draw, lane);
        largest =
            std::max({largest, std::abs(normals.re[lane] - re), std::abs(normals.im[lane] - im)});
      }
    }
    CHECK(largest < 4e-15);

    const Draw extreme = counter_for({0, 0, 0, 0x80000});  // the least uniform, and the angle 0
    draw_normals(0, {&extreme, 1}, &normals);
    CHECK(normals.re[0] == doctest::Approx(std::sqrt(106 * std::numbers::ln2)).epsilon(1e-14));
  });
}

TEST_CASE(
    "the quick normals are Box-Muller of Random123's Philox, with the same bits on every target") {
  std::mt19937_64 random(2);
  for (int trial = 0; trial < 200; ++trial) {
    const std::uint64_t seed = random();
    std::vector<Draw> draws(1 + trial % 35);
    for (Draw& draw : draws) draw = {2 * (low(random()) / 4), low(random()), random()};
    std::vector<std::vector<std::complex<double>>> by_target;
    on_every_target([&] {
      std::vector<ComplexLanes> normals(draws.size());
      draw_quick_normals(seed, draws, normals.data());
      auto& values = by_target.emplace_back();
      for (std::size_t i = 0; i < draws.size() * lane_count; ++i)
        values.push_back(in_lane(normals[i / lane_count], i % lane_count));
      CHECK(values == by_target.front());
    });
    double largest = 0;
    for (std::size_t i = 0; const std::complex<double> value : by_target.front()) {
      const auto expected = reference_quick_normals(seed, draws[i / lane_count], i % lane_count);
      largest = std::max(largest, std::abs(value - expected) / (std::abs(expected) + 1e-30));
      ++i;
    }
    CHECK(largest < 4e-7);
  }
}

TEST_CASE("the quick normals keep their known answers, and reach from 0 to 6.66 sigma") {
  struct Known {
    std::uint64_t seed;
    Draw draw;
    int lane;
    std::complex<double> value;
  };
  // From the same operations in NumPy's float32.
  constexpr auto answers = std::to_array<Known>({
      {0U, {0, 0U, 0}, 0, {0x1.afb232p-2, 0x1.52d268p+0}},
      {42U, {4080, 1073743871U, 7}, 15, {0x1.127b3ap+0, -0x1.c779e6p+1}},
      {18446744073709551615U,
       {16, 3221225477U, 1000000000000000000},
       6,
       {-0x1.f3619ep-4, 0x1.08e056p+0}},
  });
  on_every_target([&] {
    ComplexLanes normals;
    for (const Known& known : answers) {
      draw_quick_normals(known.seed, {&known.draw, 1}, &normals);
      CHECK(in_lane(normals, known.lane) == known.value);
    }
    // The least uniform and the greatest. The third word is free, and must give a counter in reach.
    for (const auto& [word, radius] :
         {std::pair(0U, std::sqrt(64 * std::numbers::ln2)), {~0U, 0.0}}) {
      Draw extreme{~0U, 0, 0};
      for (std::uint32_t free = 0; extreme.index >> 31U == 1; ++free)
        extreme = counter_for({word, 0, free, 0}, 8);
      extreme.index *= 2;
      draw_quick_normals(0, {&extreme, 1}, &normals);
      CHECK(std::abs(in_lane(normals, 0) - radius) < 1e-6);
    }
  });
}

TEST_CASE("the normals pass Kolmogorov's test") {
  int version = 1;
  SUBCASE("version 1") {}
  SUBCASE("version 2") { version = 2; }
  std::vector<Draw> draws;
  for (std::uint32_t i = 0; i < 8192; ++i) draws.push_back({i % 64 * lane_count, i / 64, 0});
  std::vector<ComplexLanes> normals(draws.size());
  walk_normals(version)(7, draws, normals.data());
  std::vector<double> values;
  for (const ComplexLanes& z : normals) {
    for (int lane = 0; lane < lane_count; ++lane)
      values.insert(values.end(), {z.re[lane], z.im[lane]});
  }
  std::ranges::sort(values);
  const auto n = static_cast<double>(values.size());
  double distance = 0;
  for (double rank = 0.5; const double x : values) {
    distance = std::max(distance, std::abs(std::erfc(-x / std::numbers::sqrt2) / 2 - rank++ / n));
  }
  CHECK(distance * std::sqrt(n) <
        std::sqrt(std::log(2 / 1e-4) / 2));  // a false alarm in 10,000 seeds
}

TEST_SUITE_END();
}  // namespace ringwalk::test
