#include "ringwalk/filter/innovations.hpp"

#include <algorithm>
#include <cmath>

#include "ringwalk/limits.hpp"

namespace ringwalk {

Innovations::Innovations(std::span<const Transitions> components) : components_(components) {
  for (const Transitions& component : components) {
    size_ += component.order();
    block_end_.resize(size_, size_);
  }
  factor_.resize(static_cast<std::size_t>(size_) * size_);
  noise_.resize(factor_.size());
  k_.resize(size_);
}

void Innovations::next(const Lanes& tau, std::span<Lanes> gains) {
  predict();
  gains[0] = observe(tau);
  auto out = gains.begin() + 1;
  auto k = k_.begin();
  for (const Transitions& component : components_) {
    const int order = component.order();
    out = std::copy_n(component.a(row_), order * order, out);
    out = std::copy_n(k, order, out);
    k += order;
  }
  ++row_;
}

// P = A Σ Aᵀ + Q, as [A L  B] reflected to [L  0].
void Innovations::predict() {
  int first = 0;
  std::array<Lanes, limits::order> old;
  for (const Transitions& component : components_) {
    const int order = component.order();
    for (int column = 0; column < first + order; ++column) {
      for (int q = 0; q < order; ++q) old[q] = factor(first + q, column);
      for (int p = 0; p < order; ++p) {
        Lanes sum;
        for (int q = 0; q < order; ++q) sum += component.a(row_)[p * order + q] * old[q];
        factor(first + p, column) = sum;
        noise(first + p, column) =
            column < first ? 0 : component.b(row_)[p * order + column - first];
      }
    }
    first += order;
  }

  for (int i = 0; i < size_; ++i) {
    // Row i is non-zero only from the diagonal to its block's end, and in B up to the diagonal.
    const auto each_column = [&](int row, auto&& f) {
      for (int j = i; j < block_end_[i]; ++j) f(factor(i, j), factor(row, j));
      for (int j = 0; j <= i; ++j) f(noise(i, j), noise(row, j));
    };
    const auto dot_with = [&](int row) {
      Lanes sum;
      each_column(row, [&](const Lanes& v, const Lanes& x) { sum += v * x; });
      return sum;
    };
    const Lanes length = sqrt(dot_with(i));
    const Lanes norm =
        each_lane([&](int lane) { return std::copysign(length[lane], factor(i, i)[lane]); });
    factor(i, i) += norm;  // row i is now Householder's vector
    const Lanes scale = inverse_or_zero(norm * factor(i, i));
    for (int row = i + 1; row < size_; ++row) {
      const Lanes share = scale * dot_with(row);
      each_column(row, [&](const Lanes& v, Lanes& x) { x -= share * v; });
    }
    std::fill_n(&factor(i, i), block_end_[i] - i, Lanes());
    factor(i, i) -= norm;
  }
}

// σ² = P_00 + τ, K = P e_0/σ and Σ = P − K Kᵀ, as [√τ  e_0ᵀL; 0  L] rotated to [σ  0; K  L].
// Taking the columns from last to first keeps L triangular.
Lanes Innovations::observe(const Lanes& tau) {
  std::ranges::fill(k_, Lanes());
  Lanes sigma = sqrt(tau);
  for (int column = size_ - 1; column >= 0; --column) {
    Lanes seen;
    for (int row = 0; row < size_; row = block_end_[row]) seen += factor(row, column);
    const Lanes length = sqrt(sigma * sigma + seen * seen);
    const Lanes reciprocal = inverse_or_zero(length);
    const Lanes sine = seen * reciprocal;
    const Lanes cosine =
        each_lane([&](int i) { return length[i] > 0 ? sigma[i] * reciprocal[i] : 1.0; });
    for (int row = column; row < size_; ++row) {
      const Lanes k = k_[row];
      k_[row] = cosine * k + sine * factor(row, column);
      factor(row, column) = cosine * factor(row, column) - sine * k;
    }
    sigma = length;
  }
  return sigma;
}

}  // namespace ringwalk
