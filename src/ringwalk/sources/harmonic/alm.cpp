#include "ringwalk/sources/harmonic/alm.hpp"

#include <fmt/format.h>

#include <numbers>

#include "ringwalk/error.hpp"
#include "ringwalk/sources/harmonic/coefficients.hpp"

namespace ringwalk {

std::int64_t alm_count(const Design& design) {
  if (!design.spectrum.lmax()) {
    throw InputError("spectrum",
                     "only a spectrum with a band limit has a_lm to give; set spectrum.lmax, which "
                     "also changes the maps");
  }
  return (design.lmax() + 1) * (design.lmax() + 2) / 2;
}

void draw_alm(const Design& design, const Ensemble& ensemble, std::span<std::complex<double>> out) {
  const std::int64_t count = alm_count(design);
  if (std::ssize(out) % count != 0 || std::ssize(out) / count != ensemble.size()) {
    throw InputError("out", fmt::format("the array holds {} values; it must hold {} x {}, for the "
                                        "fields and their coefficients",
                                        out.size(), ensemble.size(), count));
  }
  const std::int64_t lmax = design.lmax();
  AncestorBudget no_budget;
  Coefficients coefficients(design.seed, design.bands, {0, lmax / lane_count + 1}, lmax + 1, lmax,
                            no_budget);
  Coefficients::Scratch scratch;
  for (std::int64_t first = 0; first < ensemble.size(); first += ensemble.maps_per_step()) {
    std::vector<Frame> fields;
    for (std::int64_t i = 0; i < ensemble.maps_per_step(); ++i)
      fields.push_back(ensemble[first + i]);
    coefficients.begin(fields);
    for (std::int64_t m = 0; m <= lmax; ++m) {
      coefficients.draw(m, m, scratch);
      for (std::int64_t field = 0; field < std::ssize(fields); ++field) {
        const auto [values, stride] = coefficients.of(field, scratch);
        std::complex<double>* a = &out[(first + field) * count + m * (2 * lmax + 3 - m) / 2];
        for (std::int64_t i = 0; i <= lmax - m; ++i) {
          const double* re = values + 2 * (i % 2) * stride + i / 2;
          a[i] =
              m == 0 ? std::complex(std::numbers::sqrt2 * re[0]) : std::complex(re[0], re[stride]);
        }
      }
    }
    coefficients.end();
  }
}

}  // namespace ringwalk
