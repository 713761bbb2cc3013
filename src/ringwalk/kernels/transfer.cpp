#include "ringwalk/kernels/transfer.hpp"

#include <cmath>

#include "ringwalk/kernels/matrix.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

// In t = tan(θ/2) = t0 + δu the system has polynomial coefficients,
//   t(1 + t²) dY/dt = (2t H + (1 − t²) D) Y,
// so its Taylor coefficients in u obey
//   (n+1) Y_{n+1} = H Σ_j h_j Y_{n−j} + Σ_j (b_j D − (n−j) p_j) Y_{n−j},   j = 0, 1, 2.
// For each n, these are h_j, b_j and (n−j) p_j, all over n + 1.
constexpr int most_terms = 80;
struct Recurrence {
  struct Term {
    std::array<double, 2> h;
    std::array<double, 3> b;
    std::array<double, 3> p;
  };
  std::array<Term, most_terms> terms;
  int count;
};

HWY_INLINE Recurrence recurrence(double t, double delta, double rate, int order) {
  const double unit = delta / (t * (1 + t * t));
  Recurrence r;
  // The series of (1 − uδ/t)^(−h_0 t/δ) bounds ours. The smallest entry starts at term 2M − 1.
  double bound = 1;
  for (r.count = 0; bound > 1e-16 && r.count < most_terms; ++r.count) {
    const int n = r.count;
    const double over = unit / (n + 1);
    r.terms[n] = {{2 * rate * t * over, 2 * rate * delta * over},
                  {(1 - t * t) * over, -2 * t * delta * over, -delta * delta * over},
                  {n * (1 + 3 * t * t) * over, (n - 1) * 3 * t * delta * over,
                   (n - 2) * delta * delta * over}};
    if (n >= 2 * order - 1) bound *= r.terms[n].h[0] + n * (1 + t * t) * over;
  }
  return r;
}

// The system of one vector of modes, in the interval's units.
template <int M>
struct System {
  Real m;
  std::array<Real, M> w;
  std::array<Real, std::size_t{2} * M> diagonal;  // of D
};

// The index in Y of link i of the chain x_0 ... x_(M−1), λ_(M−1) ... λ_0. The derivative of each
// link holds the next, and none beyond it.
template <int M>
constexpr int chain(int i) {
  return i < M ? i : 3 * M - 1 - i;
}

// Two columns of a Taylor coefficient. They share the work on the recurrence's coefficients.
template <int M>
using Columns = std::array<std::array<Real, 2>, std::size_t{2} * M>;

template <bool Fused>
HWY_INLINE Real product_plus(Real a, Real b, Real c) {
  return Fused ? hn::MulAdd(a, b, c) : a * b + c;
}

// Makes y[3] from y[2], y[1] and y[0]. Inlined, GCC would copy them all from one term to the next.
template <int M, bool Fused>
HWY_NOINLINE void next_term(const Recurrence::Term& term, const System<M>& system, Columns<M>* y) {
  const Recurrence::Term f = term;  // a copy that no store can alias
  const auto mixed = [&](int i, int k) HWY_ATTR {
    return product_plus<Fused>(hn::Set(d, f.h[0]), y[2][i][k], hn::Set(d, f.h[1]) * y[1][i][k]);
  };
#pragma GCC unroll 12
  for (int i = 0; i < 2 * M; ++i) {
    std::array<Real, 3> c;
    for (int j = 0; j < 3; ++j)
      c[j] = Fused ? hn::MulSub(system.diagonal[i], hn::Set(d, f.b[j]), hn::Set(d, f.p[j]))
                   : system.diagonal[i] * hn::Set(d, f.b[j]) - hn::Set(d, f.p[j]);
#pragma GCC unroll 2
    for (int k = 0; k < 2; ++k) {
      Real sum = product_plus<Fused>(c[0], y[2][i][k],
                                     product_plus<Fused>(c[1], y[1][i][k], c[2] * y[0][i][k]));
      // Row i of H = [N, e eᵀ; W, −Nᵀ].
      if (i > M) sum -= mixed(i - 1, k);
      y[3][i][k] = i < M ? sum + mixed(chain<M>(i + 1), k)
                         : product_plus<Fused>(system.w[i % M], mixed(i % M, k), sum);
    }
  }
}

// The columns of a link and the next.
template <int M>
void sum_two_columns(const Recurrence& r, const System<M>& system, int link, bool fused,
                     Matrix<2 * M>& t) {
  constexpr int size = 2 * M;
  std::array<Columns<M>, most_terms + 3> y;  // y[n + 2] is Y_n
  for (int i = 0; i < size; ++i) {
    for (int k = 0; k < 2; ++k) {
      y[0][i][k] = y[1][i][k] = hn::Zero(d);
      y[2][i][k] = hn::Set(d, i == chain<M>(link + k) ? 1 : 0);
    }
  }
  const auto next = fused ? next_term<M, true> : next_term<M, false>;
  for (int n = 0; n < r.count; ++n) next(r.terms[n], system, &y[n]);

  Columns<M> sum = y[2];
  for (int n = 3; n < r.count + 3; ++n) {
#pragma GCC unroll 12
    for (int i = 0; i < size; ++i) sum[i] = {sum[i][0] + y[n][i][0], sum[i][1] + y[n][i][1]};
  }
  for (int i = 0; i < size; ++i) {
    for (int k = 0; k < 2; ++k) t(i, chain<M>(link + k)) = sum[i][k];
  }
}

// Legendre's operator takes solutions to solutions. Less m(m+1), it acts on Y(θ) as a sparse matrix
// Λ(θ), and this calls f(row, column, entry) for its entries. `unit` is 1/rate.
template <int M>
HWY_INLINE void legendre_entries(const System<M>& system, double cotangent, double unit, auto&& f) {
#pragma GCC unroll 6
  for (int q = 0; q < M; ++q) {
    const Real next = system.m + hn::Set(d, q + 1);
    Real diagonal = (system.m + next) * hn::Set(d, q * unit * unit);
    if (q == M - 1) diagonal -= system.w[q];
    f(q, q, diagonal);
    f(M + q, M + q, diagonal);
    if (q == M - 1) break;
    const Real slope = next * hn::Set(d, -2 * cotangent * unit);
    f(q, q + 1, slope);
    f(M + q + 1, M + q, slope);
    f(M + q + 1, q, system.w[q]);
    f(M + q, q + 1, hn::Neg(system.w[q]));
  }
}

// The rest of Λ: its entry in row chain(link) and column chain(link + 2).
template <int M>
constexpr double leap(int link) {
  return link == M - 1 ? 1 : -1;
}

// T Λ(θa) = Λ(θb) T gives the column of each link from those of the later ones.
template <int M>
HWY_INLINE void derive_columns(const System<M>& system, std::array<double, 2> cotangents,
                               double unit, Matrix<2 * M>& t) {
  constexpr int size = 2 * M;
#pragma GCC unroll 10
  for (int link = size - 3; link >= 0; --link) {
    const int known = chain<M>(link + 2);
    std::array<Real, size> rest;
    for (int i = 0; i < size; ++i) {
      rest[chain<M>(i)] =
          i + 2 < size ? hn::Set(d, leap<M>(i)) * t(chain<M>(i + 2), known) : hn::Zero(d);
    }
    legendre_entries(system, cotangents[1], unit, [&](int i, int j, Real entry) HWY_ATTR {
      rest[i] = hn::MulAdd(entry, t(j, known), rest[i]);
    });
    legendre_entries(system, cotangents[0], unit, [&](int j, int k, Real entry) HWY_ATTR {
      if (k != known) return;
      for (int i = 0; i < size; ++i) rest[i] = hn::NegMulAdd(t(i, j), entry, rest[i]);
    });
    for (int i = 0; i < size; ++i) t(i, chain<M>(link)) = hn::Set(d, leap<M>(link)) * rest[i];
  }
}

template <int M>
void transfer_of_order(const Interval& interval, const Lanes& m, const Lanes* differences,
                       SummedColumns summed, Lanes* transfer) {
  constexpr int size = 2 * M;
  const double t0 = std::tan(interval.from / 2);
  const double delta = std::sin((interval.to - interval.from) / 2) /
                       (std::cos(interval.from / 2) * std::cos(interval.to / 2));
  const Recurrence r = recurrence(t0, delta, interval.rate, M);
  const auto cotangent = [](double t) { return (1 - t * t) / (2 * t); };
  const std::array cotangents{cotangent(t0), cotangent(t0 + delta)};
  const double unit = 1 / interval.rate;

  for (int lane = 0; lane < lane_count; lane += width) {
    if (lane > 0 && m[lane - 1] == m[lane_count - 1]) {  // a last strip, padded with m_max
      for (int i = 0; i < size * size; ++i)
        hn::Store(hn::Set(d, transfer[i][lane - 1]), d, transfer[i].data() + lane);
      continue;
    }
    System<M> system;
    system.m = hn::Load(d, m.data() + lane);
    double scale = 1;
    for (int q = M - 1; q >= 0; --q) {
      scale = scale * unit * unit;
      system.w[q] = hn::Load(d, differences[q].data() + lane) * hn::Set(d, scale);
      system.diagonal[q] = system.m + hn::Set(d, q);
      system.diagonal[M + q] = hn::Set(d, -1 - q) - system.m;
    }
    Matrix<size> t;
    const bool fused = summed != SummedColumns::all_unfused;
    sum_two_columns(r, system, size - 2, fused, t);
    if (summed == SummedColumns::two_columns) {
      derive_columns(system, cotangents, unit, t);
    } else {
      for (int link = 0; link < size - 2; link += 2) sum_two_columns(r, system, link, fused, t);
    }
    store_matrix(t, transfer, lane);
  }
}

void transfer_kernel(const Interval& interval, const Lanes& m, std::span<const Lanes> differences,
                     SummedColumns summed, Lanes* transfer) {
  static constexpr std::array by_order{transfer_of_order<1>, transfer_of_order<2>,
                                       transfer_of_order<3>, transfer_of_order<4>,
                                       transfer_of_order<5>, transfer_of_order<6>};
  by_order[differences.size() - 1](interval, m, differences.data(), summed, transfer);
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(transfer_kernel);

void transfer_matrix(const Interval& interval, const Lanes& m, std::span<const Lanes> differences,
                     SummedColumns summed, Lanes* transfer) {
  HWY_DYNAMIC_DISPATCH(transfer_kernel)(interval, m, differences, summed, transfer);
}

}  // namespace ringwalk
#endif
