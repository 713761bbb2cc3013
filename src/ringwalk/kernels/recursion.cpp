#include "ringwalk/kernels/recursion.hpp"

#include <algorithm>

#include "ringwalk/kernels/vector.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

// A tile of a matrix product, with as many sums as fit in registers.
template <int Count>
HWY_INLINE void expand_tile(const double* series, std::size_t stride, std::span<const Lanes> basis,
                            Lanes* gains) {
  constexpr int vectors = std::min(lane_count / width, 4);
  for (int lane = 0; lane < lane_count; lane += vectors * width) {
    std::array<std::array<Real, vectors>, Count> sums;
    for (auto& row : sums) row.fill(hn::Zero(d));
    for (std::size_t n = 0; n < basis.size(); ++n) {
      for (int v = 0; v < vectors; ++v) {
        const Real b = hn::Load(d, basis[n].data() + lane + v * width);
        for (int g = 0; g < Count; ++g) {
          sums[g][v] = hn::MulAdd(hn::Set(d, series[n * stride + g]), b, sums[g][v]);
        }
      }
    }
    for (int g = 0; g < Count; ++g) {
      for (int v = 0; v < vectors; ++v)
        hn::Store(sums[g][v], d, gains[g].data() + lane + v * width);
    }
  }
}

// Takes the widest tiles that leave no single gain over.
template <int Count>
HWY_INLINE void expand_from(std::size_t g, const double* series, std::span<const Lanes> basis,
                            std::span<Lanes> gains) {
  for (; g + Count <= gains.size() && g + Count + 1 != gains.size(); g += Count)
    expand_tile<Count>(series + g, gains.size(), basis, &gains[g]);
  if constexpr (Count > 2) expand_from<Count == 7 ? 4 : Count - 1>(g, series, basis, gains);
}

void expand_kernel(const double* series, std::span<const Lanes> basis, std::span<Lanes> gains) {
  expand_from<width == 8 ? 7 : 3>(0, series, basis, gains);
}

struct ComplexVector {
  Real re;
  Real im;
};

HWY_INLINE ComplexVector load(const ComplexLanes& z, int lane) {
  return {hn::Load(d, z.re.data() + lane), hn::Load(d, z.im.data() + lane)};
}

HWY_INLINE void store(ComplexVector z, ComplexLanes& to, int lane) {
  hn::Store(z.re, d, to.re.data() + lane);
  hn::Store(z.im, d, to.im.data() + lane);
}

HWY_INLINE ComplexVector multiply(Real a, ComplexVector x) { return {a * x.re, a * x.im}; }

HWY_INLINE ComplexVector multiply_add(Real a, ComplexVector x, ComplexVector y) {
  return {hn::MulAdd(a, x.re, y.re), hn::MulAdd(a, x.im, y.im)};
}

// Left alone, GCC loads a gain once for each part of a complex number.
HWY_INLINE Real load_once(const Lanes& gain, int lane) {
  Real value = hn::Load(d, gain.data() + lane);
#if HWY_COMPILER_GCC_ACTUAL && (HWY_TARGET == HWY_AVX2 || HWY_TARGET == HWY_AVX3)
  asm("" : "+v"(value.raw));
#endif
  return value;
}

// x ← A x + K w, returning (A x)_0. K follows A in `gains`.
template <int M>
HWY_INLINE ComplexVector update(std::array<ComplexVector, M>& x, ComplexVector w,
                                const Lanes* gains, int lane) {
  std::array<ComplexVector, M> y;
#pragma GCC unroll 6
  for (int q = 0; q < M; ++q) {
#pragma GCC unroll 6
    for (int p = 0; p < M; ++p) {
      const Real a = load_once(gains[p * M + q], lane);
      y[p] = q == 0 ? multiply(a, x[0]) : multiply_add(a, x[q], y[p]);
    }
  }
#pragma GCC unroll 6
  for (int p = 0; p < M; ++p) x[p] = multiply_add(load_once(gains[M * M + p], lane), w, y[p]);
  return y[0];
}

constexpr int complexes_per_line = 4;

// Fetches a state that is needed soon, a share of it for each vector of lanes.
template <int M>
HWY_INLINE void prefetch(const ComplexLanes* state, int lane) {
  for (int q = 0; q < M; ++q) {
    for (int i = 0; i < width; i += complexes_per_line)
      __builtin_prefetch(reinterpret_cast<const double*>(state + q) + 2 * (lane + i), 0, 2);
  }
}

HWY_INLINE void hand_out(ComplexVector g, std::complex<double>* to) {
  store_complex(g.re, g.im, to);
  // Rows lie too far apart to be foreseen, and another core may hold them from the last block.
  for (int i = 0; i < width; i += complexes_per_line) __builtin_prefetch(to + lane_count + i, 1);
}

// Where a summand lies among a ring pair's gains, or in a walk's state.
struct Slot {
  std::size_t first;
  std::size_t of_all;
};

// One summand, whose state stays in registers for all the ring pairs. The first starts g, the last
// hands it out, and between them it waits in the scratch array.
template <int M>
void advance_summand(const Advance& shared, Slot gain, Slot state) {
  const Advance run = shared;  // a copy that no store can alias
  for (std::size_t walk = 0; walk < run.walks; ++walk) {
    ComplexLanes* stored = run.states + walk * state.of_all + state.first;
    const ComplexLanes* noise = run.noise + walk / 2 * 2 * run.pairs + walk % 2;
    ComplexLanes* sums = run.scratch + walk * run.pairs;
    for (int lane = 0; lane < lane_count; lane += width) {
      prefetch<M>(stored + run.walks * state.of_all, lane);
      std::array<ComplexVector, M> x;
#pragma GCC unroll 6
      for (int q = 0; q < M; ++q) x[q] = load(stored[q], lane);
      for (std::size_t pair = 0; pair < run.pairs; ++pair) {
        const Lanes* gains = run.gains + pair * gain.of_all;
        const ComplexVector w = load(noise[2 * pair], lane);
        ComplexVector g = update<M>(x, w, gains + gain.first, lane);
        if (state.first == 0) {
          g = multiply_add(load_once(gains[0], lane), w, g);
        } else {
          const ComplexVector before = load(sums[pair], lane);
          g = {g.re + before.re, g.im + before.im};
        }
        if (state.first + M == state.of_all) {
          hand_out(multiply(load_once(*run.amplitude, lane), g),
                   run.rows[pair * run.row_stride + walk] + run.column + lane);
        } else {
          store(g, sums[pair], lane);
        }
      }
#pragma GCC unroll 6
      for (int q = 0; q < M; ++q) store(x[q], stored[q], lane);
    }
  }
}

void advance_kernel(const Advance& run) {
  static constexpr std::array by_order{advance_summand<1>, advance_summand<2>, advance_summand<3>,
                                       advance_summand<4>, advance_summand<5>, advance_summand<6>};
  Slot gain{1, 1};
  Slot state{0, 0};
  for (const int order : run.orders) {
    gain.of_all += order * (order + 1);
    state.of_all += order;
  }
  for (const int order : run.orders) {
    by_order[order - 1](run, gain, state);
    gain.first += order * (order + 1);
    state.first += order;
  }
}

void add_noise_kernel(const std::array<ComplexLanes, 2>& factors, const ComplexLanes* noise,
                      std::size_t noise_stride, std::span<std::complex<double>* const> rows,
                      std::size_t column) {
  for (std::size_t walk = 0; walk < rows.size(); ++walk) {
    for (int lane = 0; lane < lane_count; lane += width) {
      const ComplexVector f = load(factors[walk % 2], lane);
      const ComplexVector w = load(noise[walk / 2 * noise_stride + walk % 2], lane);
      const auto more =
          interleaved(hn::NegMulAdd(f.im, w.im, f.re * w.re), hn::MulAdd(f.im, w.re, f.re * w.im));
      auto* g = reinterpret_cast<double*>(rows[walk] + column + lane);
      for (int i = 0; i < 2; ++i)
        hn::StoreU(hn::LoadU(d, g + i * width) + more[i], d, g + i * width);
    }
  }
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(expand_kernel);
HWY_EXPORT(advance_kernel);
HWY_EXPORT(add_noise_kernel);

void expand_series(const double* series, std::span<const Lanes> basis, std::span<Lanes> gains) {
  HWY_DYNAMIC_DISPATCH(expand_kernel)(series, basis, gains);
}

void advance(const Advance& run) { HWY_DYNAMIC_DISPATCH(advance_kernel)(run); }

void add_noise(const std::array<ComplexLanes, 2>& factors, const ComplexLanes* noise,
               std::size_t noise_stride, std::span<std::complex<double>* const> rows,
               std::size_t column) {
  HWY_DYNAMIC_DISPATCH(add_noise_kernel)(factors, noise, noise_stride, rows, column);
}

}  // namespace ringwalk
#endif
