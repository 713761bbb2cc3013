#include "ringwalk/model/spectrum/checks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include "ringwalk/error.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/model/spectrum/degree_sums.hpp"

namespace ringwalk {
namespace {

// The variance of all its fields, or for order 1 a stand-in.
double size_of(const SpectrumTerm& term) {
  const auto* p = std::get_if<Polynomial>(&term.shape);
  double size = p != nullptr && p->order() == 1 ? term.weight : term.variance;
  for (const Band& band : term.later_fields) size += legendre_series(*band.power, 0);
  return size;
}

}  // namespace

void refuse_setting(const std::string& key, const std::string& reason) {
  throw InputError(key, key + " " + reason);
}

void check_degree(const std::string& key, std::int64_t l) {
  if (l < 0 || l > limits::lmax)
    refuse_setting(key, fmt::format("is {}; choose a degree from 0 to {}", l, limits::lmax));
}

void check_variance(const std::string& key, double variance) {
  if (!(variance >= limits::smallest_variance && variance <= limits::largest_variance)) {
    refuse_setting(key, fmt::format("gives the field a variance of {:g}; keep it from {:g} to {:g}",
                                    variance, limits::smallest_variance, limits::largest_variance));
  }
}

void check_angles(std::span<const double> radians) {
  if (!std::ranges::all_of(radians, [](double x) { return x >= 0 && x <= std::numbers::pi; }))
    throw InputError("an angular distance must lie between 0 and pi radians, or 180 degrees");
}

std::vector<SpectrumTerm> within_limits(const std::string& key, std::vector<SpectrumTerm> terms) {
  std::erase_if(terms, [](const SpectrumTerm& term) { return size_of(term) == 0; });
  if (terms.empty()) {
    refuse_setting(key, "leaves C_l = 0 at every l; some degree from lmin to lmax must have power");
  }
  double size = 0;
  for (const SpectrumTerm& term : terms) size += term.off ? 0 : size_of(term);
  if (size == 0) return terms;
  // An overflow in a band's table sums to NaN.
  check_variance(key, std::isnan(size) ? std::numeric_limits<double>::infinity() : size);
  return terms;
}

}  // namespace ringwalk
