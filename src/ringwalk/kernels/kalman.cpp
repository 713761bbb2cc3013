#include "ringwalk/kernels/kalman.hpp"

#include <algorithm>

#include "ringwalk/kernels/matrix.hpp"
#include "ringwalk/limits.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

// All the lanes, in registers. The loops below are chains of dependent sums and square roots, which
// one vector at a time would leave the processor waiting for.
struct Wide {
  std::array<Real, lane_count / width> parts;
};

HWY_INLINE Wide each_part(auto&& f) {
  Wide result;
#pragma GCC unroll 16
  for (int v = 0; v < lane_count / width; ++v) result.parts[v] = f(v);
  return result;
}

HWY_INLINE Wide zeros() {
  return each_part([](int) HWY_ATTR { return hn::Zero(d); });
}

HWY_INLINE Wide load(const Lanes& x) {
  return each_part([&](int v) HWY_ATTR { return hn::Load(d, x.data() + v * width); });
}

HWY_INLINE void store(const Wide& x, Lanes& to) {
#pragma GCC unroll 16
  for (int v = 0; v < lane_count / width; ++v) hn::Store(x.parts[v], d, to.data() + v * width);
}

HWY_INLINE Wide operator+(const Wide& a, const Wide& b) {
  return each_part([&](int v) HWY_ATTR { return a.parts[v] + b.parts[v]; });
}

HWY_INLINE Wide operator-(const Wide& a, const Wide& b) {
  return each_part([&](int v) HWY_ATTR { return a.parts[v] - b.parts[v]; });
}

HWY_INLINE Wide operator*(const Wide& a, const Wide& b) {
  return each_part([&](int v) HWY_ATTR { return a.parts[v] * b.parts[v]; });
}

HWY_INLINE Wide root_or_zero(const Wide& a) {
  return each_part([&](int v) HWY_ATTR { return root_or_zero(a.parts[v]); });
}

HWY_INLINE Wide inverse_or_zero(const Wide& a) {
  return each_part([&](int v) HWY_ATTR { return inverse_or_zero(a.parts[v]); });
}

// L becomes A L, whose rows end where their summand does, and the scratch array B.
HWY_INLINE void propagate(const KalmanUpdate& update) {
  const int size = update.size;
  int first = 0;
  for (const auto& [order, a, b] : update.summands) {
    for (int column = 0; column < first + order; ++column) {
      Lanes* l = update.factor + first * size + column;
      Lanes* noise = update.scratch + first * size + column;
      std::array<Wide, limits::order> product;
      for (int p = 0; p < order; ++p) {
        Wide sum = zeros();
        for (int q = std::max(column - first, 0); q < order; ++q)
          sum = sum + load(a[p * order + q]) * load(l[q * size]);
        product[p] = sum;
      }
      for (int p = 0; p < order; ++p) {
        store(product[p], l[p * size]);
        store(column < first ? zeros() : load(b[p * order + column - first]), noise[p * size]);
      }
    }
    first += order;
  }
}

// Row i of [A L  B] is non-zero only from the diagonal to its summand's end, and in B up to the
// diagonal. This calls f with a pointer to each of those entries.
HWY_INLINE void each_column(const KalmanUpdate& update, int i, int end, auto&& f) {
  for (int j = i; j < end; ++j) f(update.factor + i * update.size + j);
  for (int j = 0; j <= i; ++j) f(update.scratch + i * update.size + j);
}

// Reflects Count rows from `row` on, about the vector in row i. They share its loads.
template <int Count>
HWY_INLINE void reflect_rows(const KalmanUpdate& update, int i, int end, const Wide& scale,
                             int row) {
  const auto below = [&](Lanes* v, int n) -> Lanes& { return v[(row + n - i) * update.size]; };
  std::array<Wide, Count> shares;
  shares.fill(zeros());
  each_column(update, i, end, [&](Lanes* v) HWY_ATTR {
    const Wide entry = load(*v);
    for (int n = 0; n < Count; ++n) shares[n] = shares[n] + entry * load(below(v, n));
  });
  for (Wide& share : shares) share = scale * share;
  each_column(update, i, end, [&](Lanes* v) HWY_ATTR {
    const Wide entry = load(*v);
    for (int n = 0; n < Count; ++n) store(load(below(v, n)) - shares[n] * entry, below(v, n));
  });
}

// P = A Σ Aᵀ + B Bᵀ, as [A L  B] reflected to [L  0].
HWY_INLINE void reflect(const KalmanUpdate& update) {
  int end = 0;
  for (const KalmanUpdate::Summand& summand : update.summands) {
    end += summand.order;
    for (int i = end - summand.order; i < end; ++i) {
      Wide square = zeros();
      each_column(update, i, end,
                  [&](Lanes* v) HWY_ATTR { square = square + load(*v) * load(*v); });
      Lanes* diagonal = update.factor + i * update.size + i;
      const Wide pivot = load(*diagonal);
      const Wide length = root_or_zero(square);
      const Wide norm =
          each_part([&](int v) HWY_ATTR { return hn::CopySign(length.parts[v], pivot.parts[v]); });
      store(pivot + norm, *diagonal);  // which makes row i Householder's vector
      const Wide scale = inverse_or_zero(norm * (pivot + norm));
      int row = i + 1;
      for (; row + 2 <= update.size; row += 2) reflect_rows<2>(update, i, end, scale, row);
      if (row < update.size) reflect_rows<1>(update, i, end, scale, row);
      store(zeros() - norm, *diagonal);
    }
  }
}

// σ² = P_00 + τ, K = P e_0/σ and Σ = P − K Kᵀ, as [√τ  e_0ᵀL; 0  L] rotated to [σ  0; K  L].
// Taking the columns from last to first keeps L triangular.
HWY_INLINE Wide observe(const KalmanUpdate& update, const Lanes& tau) {
  const int size = update.size;
  Wide sigma = root_or_zero(load(tau));
  for (int column = size - 1; column >= 0; --column) {
    Wide seen = zeros();
    for (int row = 0; const KalmanUpdate::Summand& summand : update.summands) {
      if (row >= column) seen = seen + load(update.factor[row * size + column]);
      row += summand.order;
    }
    const Wide length = root_or_zero(sigma * sigma + seen * seen);
    const Wide reciprocal = inverse_or_zero(length);
    const Wide sine = seen * reciprocal;
    const Wide cosine = each_part([&](int v) HWY_ATTR {
      return hn::IfThenElse(length.parts[v] > hn::Zero(d), sigma.parts[v] * reciprocal.parts[v],
                            hn::Set(d, 1));
    });
    store(zeros(), update.k[column]);
    for (int row = column; row < size; ++row) {
      Lanes& entry = update.factor[row * size + column];
      const Wide k = load(update.k[row]);
      const Wide l = load(entry);
      store(cosine * k + sine * l, update.k[row]);
      store(cosine * l - sine * k, entry);
    }
    sigma = length;
  }
  return sigma;
}

void kalman_kernel(const KalmanUpdate& shared, const Lanes& tau, Lanes& sigma) {
  const KalmanUpdate update = shared;  // a copy that no store can alias
  propagate(update);
  reflect(update);
  store(observe(update, tau), sigma);
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(kalman_kernel);

Lanes kalman_update(const KalmanUpdate& update, const Lanes& tau) {
  Lanes sigma;
  HWY_DYNAMIC_DISPATCH(kalman_kernel)(update, tau, sigma);
  return sigma;
}

}  // namespace ringwalk
#endif
