// Small square matrices of lanes. Set-up needs millions of products and inverses of size 1 to 6,
// where a call to LAPACK would cost more than the arithmetic.
#pragma once

#include <array>
#include <cmath>

#include "ringwalk/kernels/lanes.hpp"

namespace ringwalk {

template <int M>
struct Matrix {
  std::array<Lanes, static_cast<std::size_t>(M) * M> entries;

  Lanes& operator()(int p, int q) { return entries[p * M + q]; }
  const Lanes& operator()(int p, int q) const { return entries[p * M + q]; }

  /// The matrix of f(p, q).
  static Matrix of(auto&& f) {
    Matrix result;
    for (int i = 0; i < M * M; ++i) result.entries[i] = f(i / M, i % M);
    return result;
  }
  static Matrix identity() {
    return of([](int p, int q) { return p == q ? 1.0 : 0.0; });
  }

  friend Matrix operator+(const Matrix& a, const Matrix& b) {
    return of([&](int p, int q) { return a(p, q) + b(p, q); });
  }
  friend Matrix operator*(const Matrix& a, const Matrix& b) {
    return of([&](int p, int q) {
      Lanes sum = a(p, 0) * b(0, q);
      for (int k = 1; k < M; ++k) sum += a(p, k) * b(k, q);
      return sum;
    });
  }
};

template <int M>
Matrix<M> transposed(const Matrix<M>& a) {
  return Matrix<M>::of([&](int p, int q) { return a(q, p); });
}

template <int M>
Matrix<M> symmetrised(const Matrix<M>& a) {
  return Matrix<M>::of([&](int p, int q) { return 0.5 * (a(p, q) + a(q, p)); });
}

/// Gauss–Jordan elimination, in which each lane picks its own pivots.
template <int M>
Matrix<M> inverse(Matrix<M> a) {
  auto result = Matrix<M>::identity();
  for (int k = 0; k < M; ++k) {
    for (int p = k + 1; p < M; ++p) {
      for (int lane = 0; lane < lane_count; ++lane) {
        if (std::abs(a(p, k)[lane]) <= std::abs(a(k, k)[lane])) continue;
        for (int q = 0; q < M; ++q) {
          std::swap(a(p, q)[lane], a(k, q)[lane]);
          std::swap(result(p, q)[lane], result(k, q)[lane]);
        }
      }
    }
    const Lanes reciprocal = 1 / a(k, k);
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

/// The lower factor of a positive semi-definite matrix, from its lower triangle.
template <int M>
Matrix<M> cholesky(const Matrix<M>& a) {
  Matrix<M> factor;
  for (int q = 0; q < M; ++q) {
    Lanes reciprocal;
    for (int p = q; p < M; ++p) {
      Lanes rest = a(p, q);
      for (int k = 0; k < q; ++k) rest -= factor(p, k) * factor(q, k);
      factor(p, q) = p == q ? sqrt(rest) : rest * reciprocal;
      if (p == q) reciprocal = inverse_or_zero(factor(q, q));
    }
  }
  return factor;
}

}  // namespace ringwalk
