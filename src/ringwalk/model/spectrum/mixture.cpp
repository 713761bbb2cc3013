#include "ringwalk/model/spectrum/mixture.hpp"

#include <algorithm>

#include "ringwalk/model/spectrum/matern_fit.hpp"

namespace ringwalk {
namespace {

Mixture mixture_with(std::span<const SpectrumTerm> terms, const auto& fit_of) {
  Mixture mixture;
  for (const SpectrumTerm& term : terms) {
    if (std::holds_alternative<Band>(term.shape)) continue;
    if (const auto* p = std::get_if<Polynomial>(&term.shape)) {
      mixture.summands.push_back({*p, term.weight});
      continue;
    }
    const MaternFit fit = fit_of(std::get<Matern>(term.shape), term.lmin);
    for (std::int64_t j = 0; j < std::ssize(fit.summands); ++j) {
      const auto& [shape, weight] = fit.summands[j];
      if (j < fit.walked) {
        mixture.summands.push_back(
            {Polynomial::power(shape.shift, static_cast<int>(shape.alpha)), term.weight * weight});
      } else {
        mixture.fine.push_back({shape, term.weight * weight});
      }
    }
    mixture.fit_error = std::max(mixture.fit_error, fit.error);
    mixture.tolerance = std::min(mixture.tolerance, fit.tolerance);
  }
  return mixture;
}

}  // namespace

double Mixture::power(double l) const {
  double sum = 0;
  for (const auto& [p, weight] : summands) sum += weight / p(l * (l + 1));
  for (const auto& [shape, weight] : fine) sum += weight * shape.power(l);
  return sum;
}

double Mixture::variance_from(std::int64_t l) const {
  double sum = 0;
  for (const auto& [p, weight] : summands) sum += weight * p.variance(l);
  for (const auto& [shape, weight] : fine) sum += weight * shape.variance(l);
  return sum;
}

std::vector<int> Mixture::orders() const {
  std::vector<int> orders(summands.size());
  std::ranges::transform(summands, orders.begin(), [](const auto& c) { return c.p.order(); });
  return orders;
}

int Mixture::gain_count() const {
  int count = 1;
  for (const Summand& c : summands) count += c.p.order() * (c.p.order() + 1);
  return count;
}

int Mixture::state_size() const {
  int size = 0;
  for (const Summand& c : summands) size += c.p.order();
  return size;
}

Mixture markov_mixture(std::span<const SpectrumTerm> terms, double fitted_degree,
                       double fine_degree) {
  return mixture_with(terms, [&](const Matern& model, std::int64_t lmin) {
    return even_fit(model, lmin, fitted_degree, fine_degree);
  });
}

Mixture graded_mixture(std::span<const SpectrumTerm> terms, std::int64_t lowest_mode,
                       double fine_degree) {
  return mixture_with(terms, [&](const Matern& model, std::int64_t lmin) {
    return graded_fit(model, lmin, lowest_mode, fine_degree);
  });
}

}  // namespace ringwalk
