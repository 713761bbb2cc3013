#include "ringwalk/spectrum.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <functional>
#include <numbers>
#include <string>

#include "ringwalk/error.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/model/spectrum/band.hpp"
#include "ringwalk/model/spectrum/checks.hpp"
#include "ringwalk/model/spectrum/closed_form.hpp"
#include "ringwalk/model/spectrum/term.hpp"

namespace ringwalk {
namespace {

void check_order(const std::string& key, std::int64_t order) {
  if (order < 1 || order > limits::order) {
    refuse_setting(key, fmt::format("has order {}; use an order from 1 to {}",
                                    std::max<std::int64_t>(order, 0), limits::order));
  }
}

SpectrumTerm markov_term(const Polynomial& p, double weight) {
  return {p, weight, weight * ClosedForm(p).covariance(0)};
}

SpectrumTerm checked_term(const std::string& key, const std::vector<double>& coefficients) {
  const double leading = coefficients.back();
  if (!std::ranges::all_of(coefficients, [&](double c) { return std::isfinite(c / leading); })) {
    refuse_setting(key, "has values that are not finite or too far apart; rescale them");
  }
  if (leading < 0)
    refuse_setting(key, "gives C_l < 0 at large l; the last coefficient must be positive");

  const Polynomial p(coefficients);
  // The margin admits a repeated root on the limit, which the eigenvalue solver splits.
  if (p.largest_root() > 1.1 * limits::largest_kappa * limits::largest_kappa) {
    refuse_setting(
        key, fmt::format("has a length scale at l = {:.3g}; the limit is l = {:g}, so choose a "
                         "longer correlation length",
                         std::sqrt(p.largest_root()), limits::largest_kappa));
  }
  if (const auto l = p.nonpositive_degree()) {
    refuse_setting(key, fmt::format("gives {} at l = {}; 1/C_l must be positive for every l",
                                    p(*l * (*l + 1)) < 0 ? "C_l < 0" : "an infinite C_l", *l));
  }
  for (const auto root : p.roots()) {
    if (std::abs(root) < 0.9 * limits::smallest_kappa * limits::smallest_kappa) {
      refuse_setting(key,
                     fmt::format("has a length scale beyond the limit of {:g} radians; raise 1/C_0",
                                 1 / limits::smallest_kappa));
    }
  }
  return markov_term(p, 1 / leading);
}

// What with_lmax would cure, and so cannot be refused while the spectrum is being put together.
void check_complete(const SpectrumTerm& term, bool in_sum) {
  const std::optional<std::int64_t> lmax = term.lmax();
  if (!lmax && term.components.kind == Components::Kind::winds) {
    refuse_setting("spectrum.winds",
                   "needs a band limit, as a wind is a derivative; set lmax beside winds");
  }
  if (lmax > limits::lmax) {
    refuse_setting("spectrum", fmt::format("has power beyond l = {}, the limit for a band; set "
                                           "lmax, or choose a longer length or a wider beam",
                                           limits::lmax));
  }
  if (term.lmin > limits::walked_lmin) {
    refuse_setting("spectrum.lmin",
                   fmt::format("is {}; without a band limit it is at most {}, so set lmax too",
                               term.lmin, limits::walked_lmin));
  }
  if (in_sum && std::isinf(term.variance)) {
    refuse_setting(
        "spectrum.sum",
        "has a part of order 1, whose variance is infinite; raise its order, or set lmax");
  }
}

}  // namespace

Spectrum::Spectrum(std::vector<SpectrumTerm> terms)
    : terms_(std::make_shared<const std::vector<SpectrumTerm>>(std::move(terms))),
      live_terms_(terms_) {
  if (std::ranges::none_of(*terms_, &SpectrumTerm::off)) return;
  std::vector<SpectrumTerm> live = *terms_;
  std::erase_if(live, [](const SpectrumTerm& term) { return term.off; });
  live_terms_ = std::make_shared<const std::vector<SpectrumTerm>>(std::move(live));
}

Spectrum Spectrum::polynomial(const std::vector<double>& coefficients) {
  std::vector<double> trimmed = coefficients;
  while (!trimmed.empty() && trimmed.back() == 0) trimmed.pop_back();
  check_order("spectrum.polynomial", std::ssize(trimmed) - 1);
  return Spectrum(
      within_limits("spectrum.polynomial", {checked_term("spectrum.polynomial", trimmed)}));
}

Spectrum Spectrum::factors(const std::vector<std::complex<double>>& kappas) {
  const std::string key = "spectrum.factors";
  check_order(key, std::ssize(kappas));
  for (const auto kappa : kappas) {
    if (std::ranges::count(kappas, kappa) != std::ranges::count(kappas, std::conj(kappa))) {
      refuse_setting(
          key, fmt::format("gives a complex C_l; pair [{0}, {1}] with its conjugate [{0}, {2}]",
                           kappa.real(), kappa.imag(), -kappa.imag()));
    }
  }
  return Spectrum(within_limits(key, {checked_term(key, expand_factors(kappas))}));
}

Spectrum Spectrum::matern(double nu, double kappa) {
  if (!(nu == 0 || (nu >= limits::smallest_band_nu && nu <= limits::largest_band_nu))) {
    refuse_setting(
        "spectrum.matern.nu",
        fmt::format("is {}; choose a smoothness from {} to {}, or with a band limit from "
                    "{:g} to {}",
                    nu, limits::smallest_nu, limits::largest_nu, limits::smallest_band_nu,
                    limits::largest_band_nu));
  }
  if (!(kappa >= limits::smallest_kappa && kappa <= limits::largest_kappa)) {
    refuse_setting(
        "spectrum.matern",
        fmt::format("has kappa = {:g}; choose kappa = sqrt(8 nu)/range from {:g} to {:g}", kappa,
                    limits::smallest_kappa, limits::largest_kappa));
  }
  if (nu + 1 == std::floor(nu + 1) && nu <= limits::largest_nu) {
    return Spectrum({markov_term(Polynomial::power(kappa * kappa, static_cast<int>(nu + 1)), 1)});
  }
  const Matern shape{kappa * kappa, nu + 1};
  return Spectrum({{shape, 1, shape.variance()}});
}

Spectrum Spectrum::table(std::vector<double> cl) {
  const std::string key = "spectrum.table";
  if (cl.empty()) refuse_setting(key, "has no values; list C_l from l = 0");
  for (std::size_t l = 0; l < cl.size(); ++l) {
    if (cl[l] >= 0 && std::isfinite(cl[l])) continue;
    refuse_setting(key, fmt::format("has C_l = {} at l = {}; every C_l must be finite and at least "
                                    "0, so mend it or leave it out with lmin or lmax",
                                    cl[l], l));
  }
  const std::int64_t lmax = std::ssize(cl) - 1;
  const auto values = std::make_shared<const std::vector<double>>(std::move(cl));
  const auto shape = [values](double l) { return (*values)[static_cast<std::size_t>(l)]; };
  return Spectrum(within_limits(key, {band_term({.shape = shape, .lmax = lmax})}));
}

Spectrum Spectrum::gaussian(double length_radians, double slope) {
  const std::string key = "spectrum.gaussian";
  const double damping = length_radians * length_radians / 2;
  if (!(length_radians > 0 && damping > 0 && std::isfinite(damping) && std::isfinite(slope))) {
    refuse_setting(key, fmt::format("has a length of {:g} radians and a slope of {:g}; give a "
                                    "positive length, and keep both finite",
                                    length_radians, slope));
  }
  const auto shape = [slope](double l) { return std::pow(l + 0.5, -slope); };
  return Spectrum(within_limits(key, {band_term({.shape = shape, .damping = damping})}));
}

Spectrum Spectrum::power_law(double slope, std::int64_t lmax, double offset) {
  const std::string key = "spectrum.power_law";
  if (!(std::isfinite(slope) && std::isfinite(offset) && offset >= 0)) {
    refuse_setting(key, fmt::format("has a slope of {:g} and an offset of {:g}; keep both finite, "
                                    "and the offset at 0 or more",
                                    slope, offset));
  }
  check_degree("spectrum.lmax", lmax);
  const auto shape = [=](double l) { return std::pow(l + offset, -slope); };
  return Spectrum(
      within_limits(key, {band_term({.shape = shape, .lmin = offset == 0 ? 1 : 0, .lmax = lmax})}));
}

Spectrum Spectrum::sum(const std::vector<Spectrum>& parts) {
  std::vector<SpectrumTerm> terms;
  for (const Spectrum& part : parts)
    terms.insert(terms.end(), part.terms_->begin(), part.terms_->end());
  if (terms.empty() || terms.size() > limits::sum_terms) {
    refuse_setting("spectrum.sum",
                   fmt::format("has {} parts; give it 1 to {}", terms.size(), limits::sum_terms));
  }
  for (const SpectrumTerm& term : terms) {
    if (term.components == terms[0].components) continue;
    refuse_setting(
        "spectrum.sum",
        term.components.kind != terms[0].components.kind
            ? "has parts with different components; they must all be scalars, all "
              "polarised or all winds"
            : "has parts that differ in their convention or radius_km; give all the same");
  }
  return Spectrum(std::move(terms));
}

const std::vector<SpectrumTerm>& Spectrum::terms() const {
  if (live_terms_->empty()) {
    refuse_setting("spectrum",
                   "has a variance or a scale of 0 throughout; some part must have a positive one");
  }
  for (const SpectrumTerm& term : *live_terms_) check_complete(term, live_terms_->size() > 1);
  return *live_terms_;
}

const Components& Spectrum::components() const { return terms_->front().components; }

double Spectrum::power(double l) const {
  double sum = 0;
  for (const SpectrumTerm& term : terms()) sum += term.field_power(0, 0, l);
  return sum;
}

std::optional<std::int64_t> Spectrum::lmax() const {
  std::int64_t last = 0;
  for (const SpectrumTerm& term : terms()) {
    const std::optional<std::int64_t> own = term.lmax();
    if (!own) return std::nullopt;
    last = std::max(last, *own);
  }
  return last;
}

double Spectrum::variance() const {
  double sum = 0;
  for (const SpectrumTerm& term : terms()) sum += term.map_variance(0);
  return sum;
}

std::vector<double> Spectrum::covariance(std::span<const double> angles) const {
  check_angles(angles);
  std::vector<double> sum(angles.size());
  for (const SpectrumTerm& term : terms())
    std::ranges::transform(sum, term.map_covariance(0, 0, angles), sum.begin(), std::plus());
  return sum;
}

}  // namespace ringwalk
