#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>

#include "ringwalk/model/spectrum/mixture.hpp"
#include "ringwalk/spectrum.hpp"

namespace ringwalk::test {

TEST_SUITE_BEGIN("spectrum");

TEST_CASE("a graded fit is within 1% from its lowest mode up, and closer where the variance is") {
  for (const double nu : {0.25, 0.5, 0.999, 1.001, 1.5, 2.5, 4.1, 4.5, 4.999}) {
    for (const double kappa : {1e-3, 1.0, 25.0, 3e3, 1e6}) {
      for (const std::int64_t mode : {0, 16, 700, 100'000}) {
        INFO("nu ", nu, ", kappa ", kappa, ", mode ", mode);
        const Spectrum model = Spectrum::matern(nu, kappa);
        const Mixture mixture = graded_mixture(model.terms(), mode, 2048);
        double largest = 0;
        for (std::int64_t degree = mode; degree < 3 * mode + 8192; degree += 1 + degree / 50) {
          const auto l = static_cast<double>(degree);
          const double share_beyond = std::pow(1 + l * (l + 1) / (kappa * kappa), -nu);
          largest = std::max(largest, std::abs(mixture.power(l) / model.power(l) - 1) /
                                          std::min(0.01, 1e-4 / share_beyond));
        }
        CHECK(largest < 1);
        if (mode == 0) CHECK(std::abs(mixture.variance_from(0) / model.variance() - 1) < 1e-12);
      }
    }
  }
}

TEST_CASE("the higher a mode, the fewer summands it walks") {
  const Spectrum model = Spectrum::matern(1.5, 22);
  const auto walked = [&](std::int64_t mode) {
    return graded_mixture(model.terms(), mode, 8192).summands.size();
  };
  CHECK(walked(2560) == 2);
  CHECK(walked(400) <= 4);
  CHECK(walked(0) <= 8);
}

TEST_SUITE_END();
}  // namespace ringwalk::test
