#include "ringwalk/kernels/recursion.hpp"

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

HWY_INLINE ComplexVector multiply_add(const Lanes& a, int lane, ComplexVector x, ComplexVector y) {
  const Real factor = hn::Load(d, a.data() + lane);
  return {hn::MulAdd(factor, x.re, y.re), hn::MulAdd(factor, x.im, y.im)};
}

// Advances the state of one component, and adds its y_0 to g.
template <int M>
HWY_INLINE void advance_component(const Lanes* a, ComplexLanes* state, int lane, ComplexVector w,
                                  ComplexVector& g) {
  const Lanes* k = a + M * M;
  std::array<ComplexVector, M> x;
  for (int q = 0; q < M; ++q) x[q] = load(state[q], lane);
  for (int p = 0; p < M; ++p) {
    ComplexVector y{hn::Zero(d), hn::Zero(d)};
    for (int q = 0; q < M; ++q) y = multiply_add(a[p * M + q], lane, x[q], y);
    if (p == 0) g = {g.re + y.re, g.im + y.im};
    y = multiply_add(k[p], lane, w, y);
    hn::Store(y.re, d, state[p].re.data() + lane);
    hn::Store(y.im, d, state[p].im.data() + lane);
  }
}

void advance_kernel(const Advance& step) {
  const auto [orders, all_gains, amplitude, noise, all_states, modes] = step;
  ComplexLanes* side_state = all_states;
  for (int side = 0; side < 2; ++side) {
    ComplexLanes* state = nullptr;
    for (int lane = 0; lane < lane_count; lane += width) {
      const ComplexVector w = load(noise[side], lane);
      ComplexVector g = multiply_add(all_gains[0], lane, w, {hn::Zero(d), hn::Zero(d)});
      const Lanes* gains = all_gains + 1;
      state = side_state;
      for (const int order : orders) {
        switch (order) {
          case 1: advance_component<1>(gains, state, lane, w, g); break;
          case 2: advance_component<2>(gains, state, lane, w, g); break;
          case 3: advance_component<3>(gains, state, lane, w, g); break;
          case 4: advance_component<4>(gains, state, lane, w, g); break;
          case 5: advance_component<5>(gains, state, lane, w, g); break;
          default: advance_component<6>(gains, state, lane, w, g);
        }
        gains += order * (order + 1);
        state += order;
      }
      const Real scale = hn::Load(d, amplitude->data() + lane);
      hn::StoreInterleaved2(scale * g.re, scale * g.im, d,
                            reinterpret_cast<double*>(modes[side] + lane));
    }
    side_state = state;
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
