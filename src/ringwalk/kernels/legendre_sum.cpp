#include "ringwalk/kernels/legendre_sum.hpp"

#include <algorithm>

#include "ringwalk/kernels/vector.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

constexpr int tile_vectors = tile_width / width;
// So many u_k of a tile stay in L1 while each map in turn multiplies them.
constexpr int chunk_terms = 96;
// The sums of two maps take 24 registers.
constexpr int maps_at_once = width == 8 ? 2 : 1;
// Scaled values cannot overflow in so few terms, and are then scaled anew.
constexpr int terms_between_checks = 16;
// Terms before any u_k has grown to this add nothing to a map, even all together.
constexpr double negligible = 0x1p-56;
constexpr double one_scale = 0x1p1000;
constexpr double lowest_value = 0x1p-700;
static_assert(SinePower::scale_bits == 1000 && SinePower::lowest_exponent == -700);

// u_k and u_(k−1) on a tile.
struct alignas(64) TileDegree {
  TileArray now;
  TileArray before;
  TileArray scale;
  std::int64_t k;
};

// Some of a tile's vectors, in registers.
template <int Vectors>
struct Recursion {
  HWY_INLINE Recursion(const LegendreTerms& r, const Tile& tile, const TileDegree& at, int lane)
      : a(r.a + at.k), b((tile.polar ? r.b_polar : r.b_equator) + at.k), z(&tile.z[lane]) {
#pragma GCC unroll 6
    for (int v = 0; v < Vectors; ++v) {
      u[0][v] = hn::Load(d, &at.now[lane + v * width]);
      u[1][v] = hn::Load(d, &at.before[lane + v * width]);
    }
  }

  // u[k mod 2] is u_k, and the other becomes u_(k+1).
  HWY_INLINE void advance(std::int64_t k, int parity) {
    asm volatile("" : "+r"(z));  // or z would take registers that the sums need
    const Real slope = hn::Set(d, a[k]);
    const Real offset = hn::Set(d, b[k]);
#pragma GCC unroll 6
    for (int v = 0; v < Vectors; ++v) {
      const Real factor = hn::MulAdd(slope, hn::Load(d, z + v * width), offset);
      u[1 - parity][v] = hn::MulSub(factor, u[parity][v], u[1 - parity][v]);
    }
  }

  HWY_INLINE void save(TileDegree& to, int lane) const {
#pragma GCC unroll 6
    for (int v = 0; v < Vectors; ++v) {
      hn::Store(u[0][v], d, &to.now[lane + v * width]);
      hn::Store(u[1][v], d, &to.before[lane + v * width]);
    }
  }

  const double* a;
  const double* b;
  const double* z;
  std::array<std::array<Real, Vectors>, 2> u;
};

// One map's four sums on some of a tile's vectors, in registers. Each adds its terms in order.
template <int Vectors>
struct FourSums {
  HWY_INLINE FourSums(double* own, bool first) : home(own) {
#pragma GCC unroll 12
    for (int i = 0; i < 4 * Vectors; ++i) sums[i] = first ? hn::Zero(d) : hn::Load(d, place(i));
  }

  HWY_INLINE void add(const double* weights, const std::array<Real, Vectors>& u) {
#pragma GCC unroll 12
    for (int i = 0; i < 4 * Vectors; ++i)
      sums[i] = hn::MulAdd(hn::Set(d, weights[i / Vectors]), u[i % Vectors], sums[i]);
  }

  HWY_INLINE void save() const {
#pragma GCC unroll 12
    for (int i = 0; i < 4 * Vectors; ++i) hn::Store(sums[i], d, place(i));
  }

  [[nodiscard]] double* place(int i) const {
    return home + i / Vectors * tile_width + i % Vectors * width;
  }

  double* home;
  std::array<Real, std::size_t{4} * Vectors> sums;
};

HWY_INLINE void skip_terms(const LegendreTerms& r, const Tile& tile, const TileDegree& from,
                           TileDegree& to) {
  constexpr int vectors = std::min(tile_vectors, 6);
  for (int lane = 0; lane < tile_width; lane += vectors * width) {
    Recursion<vectors> recursion(r, tile, from, lane);
    for (int k = 0; k < terms_between_checks; k += 2) {
      recursion.advance(k, 0);
      recursion.advance(k + 1, 1);
    }
    recursion.save(to, lane);
  }
  for (int i = 0; i < tile_width; i += width)
    hn::Store(hn::Load(d, &from.scale[i]), d, &to.scale[i]);
  to.k = from.k + terms_between_checks;
}

// The first map's sums ride on the recurrence, whose chain of dependent operations leaves room for
// them. If `Listed`, each u_k is kept for the other maps. The count is even.
template <bool Listed>
HWY_NOINLINE void add_first_map(const LegendreSum& sum, const Tile& tile, TileDegree& at, int count,
                                bool first, double* list) {
  constexpr int vectors = tile_vectors % 2 == 0 ? 2 : 3;
  const double* weights = sum.weights + 4 * at.k;
  for (int lane = 0; lane < tile_width; lane += vectors * width) {
    Recursion<vectors> recursion(sum.recurrence, tile, at, lane);
    FourSums<vectors> sums(sum.scratch + lane, first);
    for (std::int64_t k = 0; k < count; k += 2) {
#pragma GCC unroll 2
      for (int parity = 0; parity < 2; ++parity) {
#pragma GCC unroll 3
        for (int v = 0; v < (Listed ? vectors : 0); ++v)
          hn::Store(recursion.u[parity][v], d, list + (k + parity) * tile_width + lane + v * width);
        recursion.advance(k + parity, parity);
        sums.add(weights + 4 * (k + parity), recursion.u[parity]);
      }
    }
    recursion.save(at, lane);
    sums.save();
  }
}

// So many more maps take the listed u_k, and share their loads. Their weights are `stride` apart.
template <int Maps>
HWY_NOINLINE void add_other_maps(const double* list, const double* weights, std::int64_t stride,
                                 int count, bool first, double* own) {
  constexpr int vectors = 3;
  for (int lane = 0; lane < tile_width; lane += vectors * width) {
    FourSums<vectors> sums(own + lane, first);
    FourSums<vectors> more(own + (Maps - 1) * 4 * tile_width + lane, first);
    for (std::int64_t k = 0; k < count; k += 2) {
#pragma GCC unroll 2
      for (int parity = 0; parity < 2; ++parity) {
        std::array<Real, vectors> u;
#pragma GCC unroll 3
        for (int v = 0; v < vectors; ++v)
          u[v] = hn::Load(d, list + (k + parity) * tile_width + lane + v * width);
        sums.add(weights + 4 * (k + parity), u);
        if (Maps == 2) more.add(weights + stride + 4 * (k + parity), u);
      }
    }
    sums.save();
    if (Maps == 2) more.save();
  }
}

struct Sizes {
  bool any_matters;
  bool any_scaled;
};

// Takes a scale off the lanes that have grown enough.
HWY_INLINE Sizes rescale(TileDegree& at) {
  Real largest = hn::Zero(d);
  Real scales = hn::Zero(d);
  for (int i = 0; i < tile_width; i += width) {
    const Real now = hn::Load(d, &at.now[i]);
    const Real before = hn::Load(d, &at.before[i]);
    const Real size = hn::Max(hn::Abs(now), hn::Abs(before));
    const auto grown = size > hn::Set(d, lowest_value * one_scale);
    const Real factor = hn::IfThenElse(grown, hn::Set(d, 1 / one_scale), hn::Set(d, 1));
    const Real scale = hn::Load(d, &at.scale[i]) - hn::IfThenElseZero(grown, hn::Set(d, 1));
    hn::Store(factor * now, d, &at.now[i]);
    hn::Store(factor * before, d, &at.before[i]);
    hn::Store(scale, d, &at.scale[i]);
    largest = hn::Max(largest, hn::IfThenElseZero(scale == hn::Zero(d), factor * size));
    scales = scales + scale;
  }
  return {!hn::AllFalse(d, largest > hn::Set(d, negligible)),
          !hn::AllTrue(d, scales == hn::Zero(d))};
}

HWY_INLINE void raise_power(const Tile& tile, SinePower& power) {
  for (int i = 0; i < tile_width; i += width) {
    const Real value = hn::Load(d, &power.value[i]) * hn::Load(d, &tile.sine[i]);
    const auto low = hn::And(value<hn::Set(d, lowest_value), value> hn::Zero(d));
    hn::Store(hn::IfThenElse(low, value * hn::Set(d, one_scale), value), d, &power.value[i]);
    hn::Store(hn::Load(d, &power.scale[i]) + hn::IfThenElseZero(low, hn::Set(d, 1)), d,
              &power.scale[i]);
  }
}

// Returns whether any term mattered; if none did, the scratch array is untouched.
HWY_INLINE bool sum_terms(const LegendreSum& sum, const Tile& tile, const SinePower& power) {
  const std::int64_t terms = sum.recurrence.terms;
  std::array<TileDegree, 2> degrees;
  TileDegree* at = degrees.data();
  at->k = 0;
  for (int i = 0; i < tile_width; i += width) {
    hn::Store(hn::Load(d, &power.value[i]), d, &at->now[i]);
    hn::Store(hn::Zero(d), d, &at->before[i]);
    hn::Store(hn::Load(d, &power.scale[i]), d, &at->scale[i]);
  }

  // u_k grows steadily up to its turning point, so the last check that failed is a safe start.
  Sizes sizes = rescale(*at);
  for (TileDegree* ahead = at + 1; !sizes.any_matters; std::swap(at, ahead)) {
    skip_terms(sum.recurrence, tile, *at, *ahead);
    const Sizes later = rescale(*ahead);
    if (later.any_matters) break;
    if (ahead->k >= terms) return false;
    sizes = later;
  }

  alignas(64) std::array<double, std::size_t{chunk_terms} * tile_width> list;
  for (bool first = true; at->k < terms; first = false) {
    // A map alone needs no list, and so no short chunks.
    const int longest =
        sizes.any_scaled ? terms_between_checks : (sum.maps > 1 ? 1 : 4) * chunk_terms;
    const auto count = static_cast<int>(std::min<std::int64_t>(longest, terms + terms % 2 - at->k));
    (sum.maps > 1 ? add_first_map<true> : add_first_map<false>)(sum, tile, *at, count, first,
                                                                list.data());
    const double* weights = sum.weights + 4 * at->k;
    for (std::int64_t map = 1; map < sum.maps; map += maps_at_once) {
      const std::int64_t maps = std::min<std::int64_t>(maps_at_once, sum.maps - map);
      const double* own = weights + map * sum.weight_stride;
      (maps == 1 ? add_other_maps<1>
                 : add_other_maps<maps_at_once>)(list.data(), own, sum.weight_stride, count, first,
                                                 sum.scratch + map * 4 * tile_width);
    }
    at->k += count;
    if (!sizes.any_scaled) continue;

    // The tile's rings lie so far apart that some matter while others are still scaled.
    for (std::int64_t i = 0; i < sum.maps * 4 * tile_width; i += width) {
      const auto scaled = hn::Load(d, &at->scale[i % tile_width]) > hn::Zero(d);
      hn::Store(hn::IfThenZeroElse(scaled, hn::Load(d, sum.scratch + i)), d, sum.scratch + i);
    }
    sizes = rescale(*at);
  }
  return true;
}

void sum_kernel(const LegendreSum& shared, const Tile& tile, SinePower& power,
                std::complex<double>* modes) {
  const LegendreSum sum = shared;  // a copy that no store can alias
  if (!sum_terms(sum, tile, power)) std::fill_n(sum.scratch, sum.maps * 4 * tile_width, 0);
  raise_power(tile, power);

  // The odd degrees change sign from north to south.
  for (std::int64_t map = 0; map < sum.maps; ++map) {
    std::complex<double>* north = modes + 2 * map * sum.mode_stride;
    std::complex<double>* south = north + sum.mode_stride;
    for (int i = 0; i < tile_width; i += width) {
      const auto part = [&](int p) HWY_ATTR {
        return hn::Load(d, sum.scratch + (4 * map + p) * tile_width + i);
      };
      const Real x = hn::Load(d, &tile.cosine[i]);
      store_complex(hn::MulAdd(x, part(2), part(0)), hn::MulAdd(x, part(3), part(1)), north + i);
      store_complex(hn::NegMulAdd(x, part(2), part(0)), hn::NegMulAdd(x, part(3), part(1)),
                    south + i);
    }
  }
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(sum_kernel);

void legendre_sum(const LegendreSum& sum, const Tile& tile, SinePower& power,
                  std::complex<double>* modes) {
  HWY_DYNAMIC_DISPATCH(sum_kernel)(sum, tile, power, modes);
}

}  // namespace ringwalk
#endif
