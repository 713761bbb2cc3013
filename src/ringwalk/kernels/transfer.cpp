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
struct Recurrence {
  std::array<double, 2> h;
  std::array<double, 3> b;
  std::array<double, 3> p;
  int terms;
};

Recurrence recurrence(const SubStep& step, int order) {
  const double t = std::tan(step.from / 2);
  const double delta =
      std::sin((step.to - step.from) / 2) / (std::cos(step.from / 2) * std::cos(step.to / 2));
  const double unit = delta / (t * (1 + t * t));
  Recurrence r{{2 * step.rate * t * unit, 2 * step.rate * delta * unit},
               {(1 - t * t) * unit, -2 * t * delta * unit, -delta * delta * unit},
               {(1 + 3 * t * t) * unit, 3 * t * delta * unit, delta * delta * unit},
               0};
  // The series of (1 − uδ/t)^(−h_0 t/δ) bounds ours. The smallest entry starts at term 2M − 1.
  const auto ratio = [&](int n) { return (r.h[0] + n * delta / t) / (n + 1); };
  r.terms = 2 * order - 1;
  for (double bound = 1; bound > 1e-17; ++r.terms) bound *= ratio(r.terms);
  return r;
}

template <int M>
void sum_series(const Recurrence& r, const Lanes& modes, std::span<const Lanes> w,
                Lanes* transfer) {
  constexpr int size = 2 * M;
  using Matrix = std::array<std::array<Real, size>, size>;
  for (int lane = 0; lane < lane_count; lane += width) {
    const Real m = hn::Load(d, modes.data() + lane);
    std::array<Matrix, 4> y;  // the last three terms and the next, in rotation
    Matrix sum;
    for (int i = 0; i < size; ++i) {
      for (int j = 0; j < size; ++j) {
        sum[i][j] = y[0][i][j] = hn::Set(d, i == j ? 1 : 0);
        y[2][i][j] = y[3][i][j] = hn::Zero(d);
      }
    }
    for (int n = 0; n < r.terms; ++n) {
      const Matrix& y0 = y[n % 4];
      const Matrix& y1 = y[(n + 3) % 4];
      const Matrix& y2 = y[(n + 2) % 4];
      Matrix& next = y[(n + 1) % 4];
      const double over = 1.0 / (n + 1);
      const Real h0 = hn::Set(d, r.h[0] * over);
      const Real h1 = hn::Set(d, r.h[1] * over);
#pragma GCC unroll 12
      for (int i = 0; i < size; ++i) {
        const Real diagonal = i < M ? m + hn::Set(d, i) : hn::Set(d, M - 1 - i) - m;
        std::array<Real, 3> c;
        for (int j = 0; j < 3; ++j) {
          c[j] =
              hn::MulSub(diagonal, hn::Set(d, r.b[j] * over), hn::Set(d, (n - j) * r.p[j] * over));
        }
        for (int j = 0; j < size; ++j) {
          const auto mixed = [&](int row)
                                 HWY_ATTR { return hn::MulAdd(h0, y0[row][j], h1 * y1[row][j]); };
          // Row i of H = [N, e eᵀ; W, −Nᵀ].
          Real term = i < M ? mixed(i + 1 < M ? i + 1 : size - 1)
                            : hn::Load(d, w[i - M].data() + lane) * mixed(i - M);
          if (i > M) term = term - mixed(i - 1);
          term = hn::MulAdd(c[0], y0[i][j],
                            hn::MulAdd(c[1], y1[i][j], hn::MulAdd(c[2], y2[i][j], term)));
          next[i][j] = term;
          sum[i][j] = sum[i][j] + term;
        }
      }
    }
    for (int i = 0; i < size * size; ++i) {
      hn::Store(sum[i / size][i % size], d, transfer[i].data() + lane);
    }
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
