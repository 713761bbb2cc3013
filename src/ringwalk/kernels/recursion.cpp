#include "ringwalk/kernels/recursion.hpp"

#include <hwy/cache_control.h>

#include <algorithm>

// Highway compiles what follows once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ringwalk/kernels/recursion.cpp"
#include <hwy/foreach_target.h>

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

void expand_kernel(const double* series, std::span<const Lanes> basis, std::span<Lanes> gains) {
  const std::size_t count = gains.size();
  std::size_t g = 0;
  for (; g + 3 <= count && g + 4 != count; g += 3)
    expand_tile<3>(series + g, count, basis, &gains[g]);
  for (; g + 2 <= count; g += 2) expand_tile<2>(series + g, count, basis, &gains[g]);
}

struct ComplexVector {
  Real re;
  Real im;
};

HWY_INLINE ComplexVector load(const ComplexLanes& z, int lane) {
  return {hn::Load(d, z.re.data() + lane), hn::Load(d, z.im.data() + lane)};
}

HWY_INLINE ComplexVector multiply(const Lanes& a, int lane, ComplexVector x) {
  const Real factor = hn::Load(d, a.data() + lane);
  return {factor * x.re, factor * x.im};
}

HWY_INLINE ComplexVector multiply_add(const Lanes& a, int lane, ComplexVector x, ComplexVector y) {
  const Real factor = hn::Load(d, a.data() + lane);
  return {hn::MulAdd(factor, x.re, y.re), hn::MulAdd(factor, x.im, y.im)};
}

HWY_INLINE void store(ComplexVector z, ComplexLanes& to, int lane) {
  hn::Store(z.re, d, to.re.data() + lane);
  hn::Store(z.im, d, to.im.data() + lane);
}

// One component of all walks. The first starts g, the last hands it out, and between them it waits
// in the scratch array.
template <int M>
void advance_component(const Advance& shared, const Lanes* a, std::size_t offset) {
  const Advance step = shared;  // a copy that no store can alias
  const bool first = offset == 0;
  const bool last = offset + M == step.state_size;
  const Lanes* k = a + M * M;
  for (std::size_t walk = 0; walk < step.rows.size(); ++walk) {
    ComplexLanes* state = step.states + walk * step.state_size + offset;
    auto* out = reinterpret_cast<double*>(step.rows[walk] + step.column);
    for (int lane = 0; lane < lane_count; lane += width) {
      std::array<ComplexVector, M> y;
#pragma GCC unroll 6
      for (int q = 0; q < M; ++q) {
        const ComplexVector x = load(state[q], lane);
        hwy::Prefetch(reinterpret_cast<const double*>(state + step.state_size + q) + 2 * lane);
        for (int p = 0; p < M; ++p) {
          y[p] = q == 0 ? multiply(a[p * M], lane, x) : multiply_add(a[p * M + q], lane, x, y[p]);
        }
      }
      const ComplexVector w = load(step.noise[walk], lane);
      ComplexVector g = y[0];
      for (int p = 0; p < M; ++p) store(multiply_add(k[p], lane, w, y[p]), state[p], lane);

      if (first) {
        g = multiply_add(step.gains[0], lane, w, g);
      } else {
        const ComplexVector before = load(step.scratch[walk], lane);
        g = {g.re + before.re, g.im + before.im};
      }
      if (last) {
        g = multiply(*step.amplitude, lane, g);
        hn::StoreInterleaved2(g.re, g.im, d, out + 2 * lane);
        // Rows lie too far apart to be foreseen, and another core may hold them from the last
        // block.
        __builtin_prefetch(out + 2 * (lane_count + lane), 1);
      } else {
        store(g, step.scratch[walk], lane);
      }
    }
  }
}

void advance_kernel(const Advance& step) {
  constexpr std::array by_order{advance_component<1>, advance_component<2>, advance_component<3>,
                                advance_component<4>, advance_component<5>, advance_component<6>};
  const Lanes* gains = step.gains + 1;
  std::size_t offset = 0;
  for (const int order : step.orders) {
    by_order[order - 1](step, gains, offset);
    gains += order * (order + 1);
    offset += order;
  }
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(expand_kernel);
HWY_EXPORT(advance_kernel);

void expand_series(const double* series, std::span<const Lanes> basis, std::span<Lanes> gains) {
  HWY_DYNAMIC_DISPATCH(expand_kernel)(series, basis, gains);
}

void advance(const Advance& step) { HWY_DYNAMIC_DISPATCH(advance_kernel)(step); }

}  // namespace ringwalk
#endif
