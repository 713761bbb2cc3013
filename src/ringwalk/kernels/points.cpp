// The inner loops for points: the stencil, and the lattice's normals.
#include <algorithm>

#include "ringwalk/kernels/box_muller.hpp"
#include "ringwalk/kernels/lattice.hpp"
#include "ringwalk/kernels/stencil.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

// Points are taken a few at a time, in short loops that keep many of them in flight.
constexpr std::size_t few = 32;

// The sums of runs of `Run` neighbours, added in pairs.
template <std::size_t Run>
HWY_INLINE std::array<double, few> sums_of_runs(const std::array<double, few * Run>& terms) {
  if constexpr (Run == 1) {
    return terms;
  } else {
    alignas(64) std::array<double, few * Run / 2> halves;
    for (std::size_t i = 0; i < halves.size(); ++i) halves[i] = terms[2 * i] + terms[2 * i + 1];
    return sums_of_runs<Run / 2>(halves);
  }
}

template <int Taps>
using Weights = std::array<std::array<double, Taps>, 2 * few>;  // (point, direction)

template <int Taps>
void find_weights(const Stencil& stencil, const Spot* spots, Weights<Taps>& weights) {
  constexpr hn::CappedTag<double, Taps> tag;
  constexpr int degree = Stencil::degree_of(Taps);
  alignas(64) std::array<double, 2 * few> offsets;
  for (std::size_t i = 0; i < few; ++i) {
    offsets[2 * i] = spots[i].down * 0x1p-32;
    offsets[2 * i + 1] = spots[i].east * 0x1p-32;
  }
#pragma GCC unroll 1
  for (std::size_t tap = 0; tap < Taps; tap += hn::MaxLanes(tag)) {
    const auto coefficient = [&](int n) HWY_ATTR {
      return hn::LoadU(tag, &stencil.coefficients[n * Taps + tap]);
    };
#pragma GCC unroll 1
    for (std::size_t i = 0; i < 2 * few; i += 8) {
      std::array<hn::Vec<decltype(tag)>, 8> w;
      w.fill(coefficient(degree));
      for (int n = degree - 1; n >= 0; --n) {
        for (int k = 0; k < 8; ++k)
          w[k] = hn::MulAdd(w[k], hn::Set(tag, offsets[i + k]), coefficient(n));
      }
      for (int k = 0; k < 8; ++k) hn::Store(w[k], tag, &weights[i + k][tap]);
    }
  }
}

// The lanes run across the taps of one point, so its bits do not depend on the others. Meanwhile
// the places of the `next` points are fetched.
template <int Taps>
std::array<double, few> weighted_sums(const Weights<Taps>& weights, const StencilMap& map,
                                      const Spot* spots, const Spot* next) {
  constexpr hn::CappedTag<double, Taps> tag;
  using Vector = hn::Vec<decltype(tag)>;
  constexpr int lanes = static_cast<int>(hn::MaxLanes(tag));
  constexpr int vectors = Taps / lanes;
  constexpr bool held = Taps == 8 && vectors <= 2;  // in registers, for all the points of a cell
  alignas(64) std::array<double, few * lanes> totals;
  std::array<std::array<Vector, vectors>, held ? Taps : 1> pixels{};
#pragma GCC unroll 1
  for (std::size_t i = 0; i < few; ++i) {
    __builtin_prefetch(map.out + next[i].point, 1);
    const double* const* rows = &map.rows[spots[i].row];
    const std::size_t column = spots[i].column;
    if (held && (i == 0 || column != spots[i - 1].column || spots[i].row != spots[i - 1].row)) {
      for (std::size_t j = 0; j < pixels.size(); ++j) {
        for (int v = 0; v < vectors; ++v)
          pixels[j][v] = hn::LoadU(tag, rows[j] + column + v * lanes);
      }
    }
    std::array<std::array<Vector, vectors>, 2> sums;  // two hide each other's latency
#pragma GCC unroll 16
    for (int j = 0; j < Taps; ++j) {
      const Vector down = hn::Set(tag, weights[2 * i][j]);
      for (int v = 0; v < vectors; ++v) {
        const Vector row =
            held ? pixels[held ? j : 0][v] : hn::LoadU(tag, rows[j] + column + v * lanes);
        sums[j % 2][v] = j < 2 ? down * row : hn::MulAdd(down, row, sums[j % 2][v]);
      }
    }
    Vector total = hn::Zero(tag);
    for (int v = 0; v < vectors; ++v) {
      total =
          hn::MulAdd(sums[0][v] + sums[1][v], hn::Load(tag, &weights[2 * i + 1][v * lanes]), total);
    }
    hn::Store(total, tag, &totals[i * lanes]);
  }
  return sums_of_runs<lanes>(totals);
}

template <int Taps>
void interpolate_with(const Stencil& stencil, std::span<const Spot> spots,
                      std::span<const StencilMap> maps, std::size_t row_count, bool add) {
  alignas(64) Weights<Taps> weights;
  std::array<Spot, few> last;  // filled up with copies
  for (std::int64_t fetched = 0; !spots.empty();) {
    const std::size_t count = std::min(few, spots.size());
    for (std::size_t i = 0; count < few && i < few; ++i) last[i] = spots[std::min(i, count - 1)];
    const Spot* now = count < few ? last.data() : spots.data();
    const Spot* next = spots.size() < 2 * few ? now : now + few;
    find_weights<Taps>(stencil, now, weights);

    // The rows are too many for the processor to foresee which columns come next.
    const std::int64_t ahead = next[few - 1].column + 48;
    const std::int64_t from = std::abs(ahead - fetched) > 128 ? ahead - 48 : fetched;
    for (const StencilMap& map : maps) {
      for (fetched = from; fetched < ahead; fetched += 8) {
        for (std::size_t j = 0; j < row_count; ++j) __builtin_prefetch(map.rows[j] + fetched);
      }
      const std::array values = weighted_sums<Taps>(weights, map, now, next);
      double* out = map.out;
#pragma GCC unroll 4
      for (std::size_t i = 0; i < count; ++i)
        out[now[i].point] = add ? out[now[i].point] + values[i] : values[i];
    }
    spots = spots.subspan(count);
  }
}

void interpolate_kernel(const Stencil& stencil, std::span<const Spot> spots,
                        std::span<const StencilMap> maps, std::size_t row_count, bool add) {
  static constexpr std::array by_taps{interpolate_with<4>, interpolate_with<8>,
                                      interpolate_with<16>};
  by_taps[stencil.taps / 8](stencil, spots, maps, row_count, add);
}

void blends_kernel(std::uint64_t key, std::span<const Draw> draws, const LatticeCell* cells,
                   std::int64_t columns, ComplexLanes* blends) {
  const Philox<8> philox(key);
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
      const Word first = hn::Load(w32, &bits[0][i]);
      hn::Store(radius_of(first, reduced(first)) * turn_of(hn::Load(w32, &bits[1][i])).cosine, f32,
                &normals[i]);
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

void interpolate(const Stencil& stencil, std::span<const Spot> spots,
                 std::span<const StencilMap> maps, std::size_t row_count, bool add) {
  HWY_DYNAMIC_DISPATCH(interpolate_kernel)(stencil, spots, maps, row_count, add);
}

void draw_blends(std::uint64_t key, std::span<const Draw> draws, const LatticeCell* cells,
                 std::int64_t columns, ComplexLanes* blends) {
  HWY_DYNAMIC_DISPATCH(blends_kernel)(key, draws, cells, columns, blends);
}

}  // namespace ringwalk
#endif
