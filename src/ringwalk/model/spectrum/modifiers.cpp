// The methods that make one Spectrum from another. Each acts on every term of a sum.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>
#include <string>
#include <utility>

#include "ringwalk/model/spectrum/band.hpp"
#include "ringwalk/model/spectrum/checks.hpp"
#include "ringwalk/spectrum.hpp"

namespace ringwalk {
namespace {

// E and B, which have a beam and a window of their own.
bool is_polarisation(const SpectrumTerm& term, std::int64_t field) {
  return term.components.kind == Components::Kind::polarised && field % 3 > 0;
}

std::vector<SpectrumTerm> as_bands(const std::string& key, std::vector<SpectrumTerm> terms,
                                   auto&& change) {
  for (SpectrumTerm& term : terms) {
    change_recipes(term, [&](BandRecipe& recipe, std::int64_t field) {
      change(recipe, is_polarisation(term, field));
    });
  }
  return within_limits(key, std::move(terms));
}

void multiply_term(SpectrumTerm& term, double factor) {
  if (std::holds_alternative<Band>(term.shape)) {
    change_recipes(term, [&](BandRecipe& recipe, std::int64_t) { recipe.factor *= factor; });
  } else {
    term.weight *= factor;
    term.variance *= factor;
  }
}

Spectrum switched_off(std::vector<SpectrumTerm> terms) {
  for (SpectrumTerm& term : terms) term.off = true;
  return Spectrum(std::move(terms));
}

std::vector<double> squared(const std::string& key, std::vector<double> amplitudes) {
  if (amplitudes.empty()) refuse_setting(key, "has no values; list its amplitudes from l = 0");
  for (std::size_t l = 0; l < amplitudes.size(); ++l) {
    if (!std::isfinite(amplitudes[l]))
      refuse_setting(key, fmt::format("is {} at l = {}; keep it finite", amplitudes[l], l));
    amplitudes[l] *= amplitudes[l];
  }
  return amplitudes;
}

}  // namespace

Spectrum Spectrum::with_lmin(std::int64_t lmin) const {
  check_degree("spectrum.lmin", lmin);
  std::vector<SpectrumTerm> changed = *terms_;
  for (SpectrumTerm& term : changed) {
    if (std::holds_alternative<Band>(term.shape)) {
      change_recipes(term, [&](BandRecipe& recipe, std::int64_t) {
        recipe.lmin = std::max(recipe.lmin, lmin);
      });
    } else if (lmin > term.lmin) {
      const auto* p = std::get_if<Polynomial>(&term.shape);
      term.lmin = lmin;
      term.variance = term.weight * (p != nullptr ? p->variance(lmin)
                                                  : std::get<Matern>(term.shape).variance(lmin));
    }
  }
  return Spectrum(within_limits("spectrum.lmin", std::move(changed)));
}

Spectrum Spectrum::with_lmax(std::int64_t lmax) const {
  check_degree("spectrum.lmax", lmax);
  return Spectrum(as_bands("spectrum.lmax", *terms_, [&](BandRecipe& recipe, bool) {
    recipe.lmax = std::min(recipe.lmax.value_or(lmax), lmax);
  }));
}

Spectrum Spectrum::with_beam(double fwhm_radians) const {
  const std::string key = "spectrum.beam_fwhm_arcmin";
  const double damping = fwhm_radians * fwhm_radians / (8 * std::numbers::ln2);
  if (!(fwhm_radians >= 0 && std::isfinite(damping))) {
    refuse_setting(key, fmt::format("is {:g}; give a finite width of 0 or more",
                                    fwhm_radians * (60 * 180 / std::numbers::pi)));
  }
  if (damping == 0) return *this;
  return Spectrum(as_bands(key, *terms_, [&](BandRecipe& recipe, bool spin_2) {
    recipe.damping += damping;
    if (spin_2) recipe.factor *= std::exp(4 * damping);  // k − s² takes the place of k
  }));
}

Spectrum Spectrum::with_window(std::vector<double> amplitudes) const {
  std::vector<double> same = amplitudes;
  return with_window(std::move(amplitudes), std::move(same));
}

Spectrum Spectrum::with_window(std::vector<double> amplitudes,
                               std::vector<double> polarised) const {
  const std::string key = "spectrum.window";
  const std::array windows{squared(key, std::move(amplitudes)), squared(key, std::move(polarised))};
  return Spectrum(as_bands(key, *terms_, [&](BandRecipe& recipe, bool spin_2) {
    const std::vector<double>& window = windows[spin_2 ? 1 : 0];
    const std::int64_t last = std::ssize(window) - 1;
    const std::int64_t lmax = std::min(recipe.lmax.value_or(last), last);
    recipe.lmax = lmax;
    recipe.window.resize(lmax + 1, 1);
    for (std::int64_t l = 0; l <= lmax; ++l) recipe.window[l] *= window[l];
  }));
}

Spectrum Spectrum::scaled(double factor) const {
  if (factor == 0) return switched_off(*terms_);
  if (!(factor > 0 && std::isfinite(factor)))
    refuse_setting("spectrum.scale", fmt::format("is {}; give a positive, finite factor", factor));
  std::vector<SpectrumTerm> changed = *terms_;
  for (SpectrumTerm& term : changed) multiply_term(term, factor);
  return Spectrum(within_limits("spectrum.scale", std::move(changed)));
}

Spectrum Spectrum::with_variance(double variance) const {
  if (variance == 0) return switched_off(*terms_);
  const double before = this->variance();
  if (before == 0) {
    refuse_setting("spectrum.variance",
                   "is that of the first map, T, u or layer 0, which has no power; use scale");
  }
  if (std::isinf(before)) {
    refuse_setting("spectrum.variance",
                   "cannot be met: order 1 has no finite variance; remove it, raise the order, or "
                   "set lmax");
  }
  check_variance("spectrum.variance", variance);
  std::vector<SpectrumTerm> changed = *terms_;
  for (SpectrumTerm& term : changed) {
    if (term.off) continue;
    const double share = term.variance / before;
    multiply_term(term, variance / before);
    if (term.components.kind != Components::Kind::winds)
      term.variance = share * variance;  // to the last bit, if it is the only term
  }
  return Spectrum(std::move(changed));
}

Spectrum Spectrum::with_timescale(double hours) const {
  if (!(hours >= 0 && std::isfinite(hours))) {
    refuse_setting("spectrum.timescale_hours",
                   fmt::format("is {}; give a finite time, or 0 for independent steps", hours));
  }
  std::vector<SpectrumTerm> changed = *terms_;
  for (SpectrumTerm& term : changed) term.timescale_hours = term.timescale_hours.value_or(hours);
  return Spectrum(std::move(changed));
}

}  // namespace ringwalk
