// The inner loops for points: the stencil, and the lattice's normals.
#include <algorithm>

#include "ringwalk/kernels/lattice.hpp"
#include "ringwalk/kernels/stencil.hpp"

// Highway compiles what follows once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ringwalk/kernels/points.cpp"
#include <hwy/foreach_target.h>

#include "ringwalk/kernels/box_muller.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

// The lanes run across the taps of one point, so its bits do not depend on the others.
template <int Taps>
void interpolate_with(const Stencil& stencil, std::span<const double* const> rows,
                      std::span<const Spot> spots, bool add, double* out) {
  constexpr hn::CappedTag<double, Taps> tag;
  constexpr int step = static_cast<int>(hn::MaxLanes(tag));
  constexpr int degree = Stencil::degree_of(Taps);
  const double* coefficients = stencil.coefficients.data();
  const auto weights = [&](std::uint32_t offset, int tap) HWY_ATTR {
    const auto x = hn::Set(tag, Spot::fraction(offset) - 0.5);
    auto w = hn::LoadU(tag, coefficients + degree * Taps + tap);
#pragma GCC unroll 8
    for (int n = degree - 1; n >= 0; --n)
      w = hn::MulAdd(w, x, hn::LoadU(tag, coefficients + n * Taps + tap));
    return w;
  };
  // The rows are too many, and the points too scattered, for the processor to foresee.
  std::int64_t fetched = 0;  // columns
  const auto prefetch = [&](std::span<const Spot> later) {
    for (const Spot& spot : later) __builtin_prefetch(out + spot.point, 1);
    const std::int64_t end = later.back().column + Taps + 32;
    if (std::abs(end - fetched) > 128) fetched = end - 48;
    for (; fetched < end; fetched += 8) {
      for (const double* row : rows) __builtin_prefetch(row + fetched);
    }
  };
  // In two passes over a few points, as short loops keep more of them in flight.
  constexpr std::size_t few = 16;
  alignas(64) std::array<std::array<double, Taps>, few> downs;
  for (; !spots.empty(); spots = spots.subspan(std::min(few, spots.size()))) {
    const std::size_t count = std::min(few, spots.size());
    if (spots.size() >= 3 * few) prefetch(spots.subspan(2 * few, few));
    for (std::size_t i = 0; i < count; ++i) {
      for (int tap = 0; tap < Taps; tap += step)
        hn::Store(weights(spots[i].down, tap), tag, &downs[i][tap]);
    }
    for (std::size_t i = 0; i < count; ++i) {
      const Spot spot = spots[i];
      auto total = hn::Zero(tag);
      for (int tap = 0; tap < Taps; tap += step) {
        std::array sums{hn::Zero(tag), hn::Zero(tag)};
#pragma GCC unroll 16
        for (int j = 0; j < Taps; ++j) {
          sums[j % 2] =
              hn::MulAdd(hn::Set(tag, downs[i][j]),
                         hn::LoadU(tag, rows[spot.row + j] + spot.column + tap), sums[j % 2]);
        }
        total = hn::MulAdd(sums[0] + sums[1], weights(spot.east, tap), total);
      }
      const double value = hn::GetLane(hn::SumOfLanes(tag, total));
      out[spot.point] = add ? out[spot.point] + value : value;
    }
  }
}

void interpolate_kernel(const Stencil& stencil, std::span<const double* const> rows,
                        std::span<const Spot> spots, bool add, double* out) {
  if (stencil.taps == 4) return interpolate_with<4>(stencil, rows, spots, add, out);
  if (stencil.taps == 8) return interpolate_with<8>(stencil, rows, spots, add, out);
  interpolate_with<16>(stencil, rows, spots, add, out);
}

void blends_kernel(std::uint64_t key, std::span<const Draw> draws, const LatticeCell* cells,
                   std::int64_t columns, ComplexLanes* blends) {
  const Philox<10> philox(key);
  const Real one = hn::Set(d, 1);
  const auto word = [](Real whole)
                        HWY_ATTR { return hn::BitCast(u64, whole + hn::Set(d, 0x1p52)); };
  constexpr hn::Rebind<std::uint32_t, decltype(d)> narrow;
  // Each is (node, point).
  alignas(64) std::array<double, std::size_t{3} * cell_points> weights;
  alignas(64) std::array<std::array<std::uint32_t, weights.size()>, 2> bits;
  alignas(64) std::array<float, weights.size()> normals;

  for (const Draw& draw : draws) {
    const LatticeCell& cell = cells[draw.index];
    const Bits low = hn::Set(u64, draw.sample);
    const Bits high = hn::Set(u64, draw.sample >> 32U);
    for (int i = 0; i < cell_points; i += width) {
      const Real r = hn::Floor(hn::Load(d, &cell.row[i]));
      const Real c = hn::Floor(hn::Load(d, &cell.column[i]));
      const Real down = hn::Load(d, &cell.row[i]) - r;
      const Real east = hn::Load(d, &cell.column[i]) - c;
      const Real next =
          hn::IfThenZeroElse(c + one == hn::Set(d, static_cast<double>(columns)), c + one);
      const auto upper = east > down;
      std::array<Counter, 3> nodes{{{word(c), word(r), low, high},
                                    {word(hn::IfThenElse(upper, next, c)),
                                     word(hn::IfThenElse(upper, r, r + one)), low, high},
                                    {word(next), word(r + one), low, high}}};
      philox(nodes);
      const std::array shares{one - hn::Max(down, east), hn::Abs(down - east), hn::Min(down, east)};
      for (int node = 0; node < 3; ++node) {
        hn::Store(shares[node], d, &weights[node * cell_points + i]);
        for (int k = 0; k < 2; ++k)
          hn::Store(hn::TruncateTo(narrow, nodes[node][k]), narrow,
                    &bits[k][node * cell_points + i]);
      }
    }
    for (std::size_t i = 0; i < normals.size(); i += float_width) {
      hn::Store(radius_of(hn::Load(w32, &bits[0][i])) * turn_of(hn::Load(w32, &bits[1][i])).cosine,
                f32, &normals[i]);
    }
    auto* blend = reinterpret_cast<double*>(blends++);
    for (int i = 0; i < cell_points; i += width) {
      Real sum = hn::Zero(d);
      for (int at = i; at < 3 * cell_points; at += cell_points)
        sum = hn::MulAdd(hn::Load(d, &weights[at]), widened(&normals[at]), sum);
      hn::Store(sum, d, blend + i);
    }
  }
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(interpolate_kernel);
HWY_EXPORT(blends_kernel);

void interpolate(const Stencil& stencil, std::span<const double* const> rows,
                 std::span<const Spot> spots, bool add, double* out) {
  HWY_DYNAMIC_DISPATCH(interpolate_kernel)(stencil, rows, spots, add, out);
}

void draw_blends(std::uint64_t key, std::span<const Draw> draws, const LatticeCell* cells,
                 std::int64_t columns, ComplexLanes* blends) {
  HWY_DYNAMIC_DISPATCH(blends_kernel)(key, draws, cells, columns, blends);
}

}  // namespace ringwalk
#endif
