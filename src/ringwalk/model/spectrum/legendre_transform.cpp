#include "ringwalk/model/spectrum/legendre_transform.hpp"

#include <algorithm>
#include <numbers>

namespace ringwalk {
namespace {

constexpr double sphere_area = 4 * std::numbers::pi;

fftw::Plan cosine_plan(std::int64_t count, fftw_r2r_kind kind) {
  fftw::Array<double> values(count);
  return fftw::plan([&] {
    return fftw_plan_r2r_1d(static_cast<int>(count), values.data(), values.data(), kind,
                            FFTW_ESTIMATE);
  });
}

}  // namespace

LegendreTransform::LegendreTransform(std::int64_t lmax, std::int64_t count)
    : count_(count),
      central_(lmax + 1, 1),
      over_orders_(cosine_plan(count, FFTW_REDFT01)),
      over_angles_(cosine_plan(count, FFTW_REDFT10)) {
  for (std::int64_t j = 1; j <= lmax; ++j)
    central_[j] = central_[j - 1] * (1 - 0.5 / static_cast<double>(j));

  std::vector<double> integrals(count);  // of cos kγ over the sphere, over count
  for (std::int64_t k = 0; k < count; k += 2)
    integrals[k] = sphere_area / static_cast<double>((1 - k * k) * count);
  weights_ = cosine_sums(over_orders_, integrals);
}

std::vector<double> LegendreTransform::cosine_sums(const fftw::Plan& plan,
                                                   std::span<const double> values) const {
  fftw::Array<double> aligned(count_);
  std::ranges::copy(values, aligned.data());
  fftw_execute_r2r(plan.get(), aligned.data(), aligned.data());
  return {aligned.data(), aligned.data() + count_};
}

std::vector<double> LegendreTransform::to_angles(std::span<const double> cl) const {
  const std::int64_t size = lmax() + 1;
  std::vector<double> terms(size);
  for (std::int64_t l = 0; l < size; ++l)
    terms[l] = static_cast<double>(2 * l + 1) / sphere_area * cl[l];

  std::vector<double> orders(size);
  for (std::int64_t j = 0; 2 * j < size; ++j) {
    const double c_j = central_[j];
    for (std::int64_t k = 0; k < size - 2 * j; ++k)
      orders[k] += c_j * central_[k + j] * terms[k + 2 * j];
  }
  return cosine_sums(over_orders_, orders);
}

// The transpose of to_angles.
std::vector<double> LegendreTransform::to_degrees(std::span<const double> covariance) const {
  std::vector<double> weighted(count_);
  std::ranges::transform(covariance, weights_, weighted.begin(), std::multiplies());
  std::vector<double> orders = cosine_sums(over_angles_, weighted);
  orders[0] /= 2;

  const std::int64_t size = lmax() + 1;
  std::vector<double> cl(size);
  for (std::int64_t j = 0; 2 * j < size; ++j) {
    const double c_j = central_[j];
    for (std::int64_t k = 0; k < size - 2 * j; ++k)
      cl[k + 2 * j] += c_j * central_[k + j] * orders[k];
  }
  return cl;
}

}  // namespace ringwalk
