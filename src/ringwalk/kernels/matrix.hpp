// Small square matrices of vectors. Set-up needs millions of products and inverses of size 1 to 6,
// where a call to LAPACK would cost more than the arithmetic.
// The order of operations is pinned, and none is fused: see kalman.hpp.
#if defined(RINGWALK_MATRIX_HPP) == defined(HWY_TARGET_TOGGLE)
#ifdef RINGWALK_MATRIX_HPP
#undef RINGWALK_MATRIX_HPP
#else
#define RINGWALK_MATRIX_HPP
#endif

#include <array>

#include "ringwalk/kernels/vector.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

template <int M>
struct Matrix {
  std::array<Real, static_cast<std::size_t>(M) * M> entries;

  HWY_INLINE Real& operator()(int p, int q) { return entries[p * M + q]; }
  HWY_INLINE const Real& operator()(int p, int q) const { return entries[p * M + q]; }
};

/// The matrix of f(p, q).
template <int M>
HWY_INLINE Matrix<M> matrix_of(auto&& f) {
  Matrix<M> result;
  for (int p = 0; p < M; ++p) {
    for (int q = 0; q < M; ++q) result(p, q) = f(p, q);
  }
  return result;
}

/// One vector of lanes from a matrix whose rows are `stride` apart.
template <int M>
HWY_INLINE Matrix<M> load_matrix(const Lanes* from, int lane, int stride = M) {
  return matrix_of<M>([&](int p, int q)
                          HWY_ATTR { return hn::Load(d, from[p * stride + q].data() + lane); });
}

template <int M>
HWY_INLINE void store_matrix(const Matrix<M>& a, Lanes* to, int lane) {
  for (int i = 0; i < M * M; ++i) hn::Store(a.entries[i], d, to[i].data() + lane);
}

template <int M>
HWY_INLINE Matrix<M> operator+(const Matrix<M>& a, const Matrix<M>& b) {
  return matrix_of<M>([&](int p, int q) HWY_ATTR { return a(p, q) + b(p, q); });
}

template <int M>
Matrix<M> operator*(const Matrix<M>& a, const Matrix<M>& b) {
  return matrix_of<M>([&](int p, int q) HWY_ATTR {
    Real sum = a(p, 0) * b(0, q);
    for (int k = 1; k < M; ++k) sum += a(p, k) * b(k, q);
    return sum;
  });
}

template <int M>
HWY_INLINE Matrix<M> transposed(const Matrix<M>& a) {
  return matrix_of<M>([&](int p, int q) HWY_ATTR { return a(q, p); });
}

template <int M>
HWY_INLINE Matrix<M> symmetrised(const Matrix<M>& a) {
  return matrix_of<M>([&](int p, int q) HWY_ATTR { return hn::Set(d, 0.5) * (a(p, q) + a(q, p)); });
}

/// Gauss–Jordan elimination, in which each lane picks its own pivots.
template <int M>
HWY_INLINE Matrix<M> inverse(Matrix<M> a) {
  auto result = matrix_of<M>([](int p, int q) HWY_ATTR { return hn::Set(d, p == q ? 1 : 0); });
  for (int k = 0; k < M; ++k) {
    for (int p = k + 1; p < M; ++p) {
      const auto larger = hn::Abs(a(p, k)) > hn::Abs(a(k, k));
      if (hn::AllFalse(d, larger)) continue;
      const auto exchange = [&](Real& x, Real& y) HWY_ATTR {
        const Real old = x;
        x = hn::IfThenElse(larger, y, x);
        y = hn::IfThenElse(larger, old, y);
      };
      for (int q = 0; q < M; ++q) {
        exchange(a(p, q), a(k, q));
        exchange(result(p, q), result(k, q));
      }
    }
    const Real reciprocal = hn::Set(d, 1) / a(k, k);
    for (int q = k + 1; q < M; ++q) a(k, q) *= reciprocal;
    for (int q = 0; q < M; ++q) result(k, q) *= reciprocal;
    for (int p = 0; p < M; ++p) {
      if (p == k) continue;
      for (int q = k + 1; q < M; ++q) a(p, q) -= a(p, k) * a(k, q);
      for (int q = 0; q < M; ++q) result(p, q) -= a(p, k) * result(k, q);
    }
  }
  return result;
}

/// 1/a, or 0 where a is 0: the pseudo-inverse.
HWY_INLINE Real inverse_or_zero(Real a) {
  return hn::IfThenZeroElse(a == hn::Zero(d), hn::Set(d, 1) / a);
}

/// The square root, with rounding errors below zero taken as zero.
HWY_INLINE Real root_or_zero(Real a) { return hn::Sqrt(hn::IfThenElseZero(a > hn::Zero(d), a)); }

/// The lower factor of a positive semi-definite matrix, from its lower triangle.
template <int M>
HWY_INLINE Matrix<M> cholesky(const Matrix<M>& a) {
  auto factor = matrix_of<M>([](int, int) HWY_ATTR { return hn::Zero(d); });
  for (int q = 0; q < M; ++q) {
    const auto rest = [&](int p) HWY_ATTR {
      Real sum = a(p, q);
      for (int k = 0; k < q; ++k) sum -= factor(p, k) * factor(q, k);
      return sum;
    };
    factor(q, q) = root_or_zero(rest(q));
    const Real reciprocal = inverse_or_zero(factor(q, q));
    for (int p = q + 1; p < M; ++p) factor(p, q) = rest(p) * reciprocal;
  }
  return factor;
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();
#endif
