#include "ringwalk/kernels/riccati.hpp"

#include <cmath>
#include <numbers>

#include "ringwalk/kernels/matrix.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

// x^0, x^1, ... x^(2M−1)
template <int M>
HWY_INLINE auto powers(double x) {
  std::array<double, std::size_t{2} * M> result{1};
  for (int n = 1; n < 2 * M; ++n) result[n] = result[n - 1] * x;
  return result;
}

template <int M>
void update_of_order(const Interval& interval, const Lanes* transfer, Riccati& state) {
  const auto change = powers<M>(state.rate / interval.rate);
  const auto up = powers<M>(interval.rate);
  const auto down = powers<M>(1 / interval.rate);
  const double density = 1 / (2 * std::numbers::pi * std::sin(interval.from));
  state.rate = interval.rate;

  for (int lane = 0; lane < lane_count; lane += width) {
    const auto block = [&](int i, int j) HWY_ATTR {
      return load_matrix<M>(transfer + (i * 2 * M + j) * M, lane, 2 * M);
    };
    const auto scaled = [](const Matrix<M>& x, auto&& by) HWY_ATTR {
      return matrix_of<M>([&](int p, int q) HWY_ATTR { return x(p, q) * hn::Set(d, by(p, q)); });
    };
    const Matrix<M> r = scaled(load_matrix<M>(state.r, lane),
                               [&](int p, int q) { return change[2 * M - 1 - p - q]; });
    const Matrix<M> t12 = block(0, 1);
    const Matrix<M> a = inverse(block(0, 0) + t12 * r);
    store_matrix(symmetrised((block(1, 0) + block(1, 1) * r) * a), state.r, lane);

    // The interval's own conditional law, in plain units, is composed with the one so far.
    const Matrix<M> own_a = scaled(a, [&](int p, int q) { return up[p] * down[q]; });
    const Matrix<M> own_q = scaled(symmetrised(a * t12),
                                   [&](int p, int q) { return density * down[2 * M - 1 - p - q]; });
    const Matrix<M> before = load_matrix<M>(state.a, lane);
    store_matrix(before * own_a, state.a, lane);
    store_matrix(load_matrix<M>(state.q, lane) + before * own_q * transposed(before), state.q,
                 lane);
  }
}

void riccati_kernel(const Interval& interval, const Lanes* transfer, Riccati& state) {
  static constexpr std::array by_order{update_of_order<1>, update_of_order<2>, update_of_order<3>,
                                       update_of_order<4>, update_of_order<5>, update_of_order<6>};
  by_order[state.order - 1](interval, transfer, state);
}

template <int M>
void factor_of_order(const Lanes* q, double scale, Lanes* factor) {
  for (int lane = 0; lane < lane_count; lane += width) {
    Matrix<M> b = cholesky(load_matrix<M>(q, lane));
    for (Real& entry : b.entries) entry *= hn::Set(d, scale);
    store_matrix(b, factor, lane);
  }
}

void noise_factor_kernel(const Riccati& state, double scale, Lanes* factor) {
  static constexpr std::array by_order{factor_of_order<1>, factor_of_order<2>, factor_of_order<3>,
                                       factor_of_order<4>, factor_of_order<5>, factor_of_order<6>};
  by_order[state.order - 1](state.q, scale, factor);
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(riccati_kernel);
HWY_EXPORT(noise_factor_kernel);

void riccati_update(const Interval& interval, const Lanes* transfer, Riccati& state) {
  HWY_DYNAMIC_DISPATCH(riccati_kernel)(interval, transfer, state);
}

void noise_factor(const Riccati& state, double scale, Lanes* factor) {
  HWY_DYNAMIC_DISPATCH(noise_factor_kernel)(state, scale, factor);
}

}  // namespace ringwalk
#endif
