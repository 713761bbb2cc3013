#include "ringwalk/sources/harmonic/alm.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <numbers>

#include "ringwalk/error.hpp"
#include "ringwalk/sources/harmonic/coefficients.hpp"

namespace ringwalk {

std::int64_t alm_lmax(const Design& design) {
  const std::optional<std::int64_t> lmax = design.field().spectrum.lmax();
  if (!lmax) {
    throw InputError("spectrum",
                     "only a spectrum with a band limit has a_lm to give; set spectrum.lmax, which "
                     "also changes the maps");
  }
  return *lmax;
}

void draw_alm(const Design& design, std::uint64_t seed, const Ensemble& ensemble, std::int64_t lmax,
              std::span<std::complex<double>> out) {
  const std::int64_t own_lmax = alm_lmax(design);
  const std::int64_t count = alm_count(lmax);
  if (std::ssize(out) % count != 0 || std::ssize(out) / count != ensemble.size()) {
    throw InputError("out", fmt::format("the array holds {} values; it must hold {} x {}, for the "
                                        "fields and their coefficients",
                                        out.size(), ensemble.size(), count));
  }
  const std::int64_t last = std::min(lmax, own_lmax);
  if (last < lmax) std::ranges::fill(out, 0);
  AncestorBudget no_budget;
  Coefficients coefficients(seed, design.plans().back().bands, {0, last / lane_count + 1}, last + 1,
                            own_lmax, no_budget);
  Coefficients::Scratch scratch;
  for (std::int64_t first = 0; first < ensemble.size(); first += ensemble.maps_per_step()) {
    std::vector<Frame> fields;
    for (std::int64_t i = 0; i < ensemble.maps_per_step(); ++i)
      fields.push_back(ensemble[first + i]);
    coefficients.begin(fields);
    for (std::int64_t m = 0; m <= last; ++m) {
      coefficients.draw(m, m, scratch);
      for (std::int64_t field = 0; field < std::ssize(fields); ++field) {
        const auto [values, stride] = coefficients.of(field, scratch);
        std::complex<double>* a = &out[(first + field) * count + m * (2 * lmax + 3 - m) / 2];
        for (std::int64_t i = 0; i <= last - m; ++i) {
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
