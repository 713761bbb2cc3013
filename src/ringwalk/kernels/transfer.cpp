#include "ringwalk/kernels/transfer.hpp"

#include <cmath>

// Highway compiles what follows once for each instruction set.
#undef HWY_TARGET_INCLUDE
#define HWY_TARGET_INCLUDE "ringwalk/kernels/transfer.cpp"
#include <hwy/foreach_target.h>

#include "ringwalk/kernels/vector.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

// In t = tan(θ/2) = t0 + δu the system has polynomial coefficients,
//   t(1 + t²) dY/dt = (2t H + (1 − t²) D) Y,
// so its Taylor coefficients in u obey
//   (n+1) Y_{n+1} = H Σ_j h_j Y_{n−j} + Σ_j (b_j D − (n−j) p_j) Y_{n−j},   j = 0, 1, 2.
// For each n, these are h_j, b_j and (n−j) p_j, all over n + 1.
constexpr int most_terms = 80;
struct Recurrence {
  std::array<std::array<double, 2>, most_terms> h;
  std::array<std::array<double, 3>, most_terms> b;
  std::array<std::array<double, 3>, most_terms> p;
  int terms;
};

Recurrence recurrence(const SubStep& step, int order) {
  const double t = std::tan(step.from / 2);
  const double delta =
      std::sin((step.to - step.from) / 2) / (std::cos(step.from / 2) * std::cos(step.to / 2));
  const double unit = delta / (t * (1 + t * t));
  Recurrence r;
  // The series of (1 − uδ/t)^(−h_0 t/δ) bounds ours. The smallest entry starts at term 2M − 1.
  double bound = 1;
  for (r.terms = 0; bound > 1e-16 && r.terms < most_terms; ++r.terms) {
    const int n = r.terms;
    const double over = unit / (n + 1);
    r.h[n] = {2 * step.rate * t * over, 2 * step.rate * delta * over};
    r.b[n] = {(1 - t * t) * over, -2 * t * delta * over, -delta * delta * over};
    r.p[n] = {n * (1 + 3 * t * t) * over, (n - 1) * 3 * t * delta * over,
              (n - 2) * delta * delta * over};
    if (n >= 2 * order - 1) bound *= r.h[n][0] + n * (1 + t * t) * over;
  }
  return r;
}

// One column of the transfer matrix. `c` holds b_j D − (n−j) p_j, by term, row and j.
template <int M>
HWY_INLINE void sum_column(const Recurrence& r, const Real* c, const std::array<Real, M>& w,
                           int column, double* out) {
  constexpr int size = 2 * M;
  std::array<Real, size> y0;  // the last three terms
  std::array<Real, size> y1;
  std::array<Real, size> y2;
  for (int i = 0; i < size; ++i) {
    y0[i] = hn::Set(d, i == column ? 1 : 0);
    y1[i] = y2[i] = hn::Zero(d);
  }
  std::array<Real, size> sum = y0;
  for (int n = 0; n < r.terms; ++n) {
    const Real h0 = hn::Set(d, r.h[n][0]);
    const Real h1 = hn::Set(d, r.h[n][1]);
    std::array<Real, size> mixed;
#pragma GCC unroll 12
    for (int i = 0; i < size; ++i) mixed[i] = hn::MulAdd(h0, y0[i], h1 * y1[i]);
#pragma GCC unroll 12
    for (int i = 0; i < size; ++i, c += 3) {
      Real term = hn::MulAdd(c[0], y0[i], hn::MulAdd(c[1], y1[i], c[2] * y2[i]));
      // Row i of H = [N, e eᵀ; W, −Nᵀ].
      if (i > M) term = term - mixed[i - 1];
      term = i < M ? term + mixed[i + 1 < M ? i + 1 : size - 1]
                   : hn::MulAdd(w[i % M], mixed[i % M], term);
      y2[i] = y1[i];
      y1[i] = y0[i];
      y0[i] = term;
      sum[i] = sum[i] + term;
    }
  }
  for (int i = 0; i < size; ++i) hn::Store(sum[i], d, out + (i * size + column) * lane_count);
}

template <int M>
void sum_series(const Recurrence& r, const Lanes& modes, std::span<const Lanes> w,
                Lanes* transfer) {
  constexpr int size = 2 * M;
  for (int lane = 0; lane < lane_count; lane += width) {
    if (lane > 0 && modes[lane - 1] == modes[lane_count - 1]) {  // a last strip, padded with m_max
      for (int i = 0; i < size * size; ++i)
        hn::Store(hn::Set(d, transfer[i][lane - 1]), d, transfer[i].data() + lane);
      continue;
    }
    const Real m = hn::Load(d, modes.data() + lane);
    std::array<Real, static_cast<std::size_t>(most_terms) * size * 3> c;
    for (int n = 0; n < r.terms; ++n) {
      for (int i = 0; i < size; ++i) {
        const Real diagonal = i < M ? m + hn::Set(d, i) : hn::Set(d, M - 1 - i) - m;
        for (int j = 0; j < 3; ++j)
          c[(n * size + i) * 3 + j] =
              hn::MulSub(diagonal, hn::Set(d, r.b[n][j]), hn::Set(d, r.p[n][j]));
      }
    }
    std::array<Real, M> own_w;
    for (int q = 0; q < M; ++q) own_w[q] = hn::Load(d, w[q].data() + lane);
    for (int column = 0; column < size; ++column)
      sum_column<M>(r, c.data(), own_w, column, transfer->data() + lane);
  }
}

void transfer_kernel(const SubStep& step, const Lanes& m, std::span<const Lanes> w,
                     Lanes* transfer) {
  constexpr std::array by_order{sum_series<1>, sum_series<2>, sum_series<3>,
                                sum_series<4>, sum_series<5>, sum_series<6>};
  by_order[w.size() - 1](recurrence(step, static_cast<int>(w.size())), m, w, transfer);
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(transfer_kernel);

void transfer_matrix(const SubStep& step, const Lanes& m, std::span<const Lanes> w,
                     Lanes* transfer) {
  HWY_DYNAMIC_DISPATCH(transfer_kernel)(step, m, w, transfer);
}

}  // namespace ringwalk
#endif
