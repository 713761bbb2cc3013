#include "ringwalk/model/spectrum/band.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <utility>

#include "ringwalk/limits.hpp"
#include "ringwalk/model/spectrum/degree_sums.hpp"

namespace ringwalk {
namespace {

constexpr double negligible_share = 1e-12;

std::vector<double> tabulate(const BandRecipe& recipe) {
  // Without an lmax, look far enough to tell whether the band ends within the limit.
  auto last = static_cast<double>(recipe.lmax.value_or(4 * limits::lmax));
  constexpr double underflow = 746;  // exp(−746) is 0
  if (recipe.damping > 0) last = std::min(last, std::sqrt(underflow / recipe.damping));

  std::vector<double> power(static_cast<std::size_t>(last) + 1);
  for (std::int64_t i = recipe.lmin; i < std::ssize(power); ++i) {
    const auto l = static_cast<double>(i);
    power[i] = recipe.factor * recipe.shape(l) * (recipe.window.empty() ? 1 : recipe.window[i]) *
               std::exp(-recipe.damping * l * (l + 1));
  }
  return power;
}

void cut_negligible_end(std::vector<double>& power) {
  const double negligible = negligible_share * legendre_series(power, 0);
  if (!std::isfinite(negligible)) return;
  for (double rest = 0; power.size() > 1; power.pop_back()) {
    rest += static_cast<double>(2 * power.size() - 1) * power.back() / (4 * std::numbers::pi);
    if (rest >= negligible) break;
  }
  power.shrink_to_fit();
}

Band band_of(BandRecipe recipe) {
  std::vector<double> power = tabulate(recipe);
  if (recipe.damping > 0) cut_negligible_end(power);
  return {std::make_shared<const std::vector<double>>(std::move(power)),
          std::make_shared<const BandRecipe>(std::move(recipe))};
}

BandRecipe recipe_of(const SpectrumTerm& term) {
  if (const auto* band = std::get_if<Band>(&term.shape)) return *band->recipe;
  return {.shape = [term](double l) { return term.power(l); }, .lmin = term.lmin};
}

}  // namespace

SpectrumTerm band_term(BandRecipe recipe) {
  const Band band = band_of(std::move(recipe));
  return {band, 1, legendre_series(*band.power, 0)};
}

SpectrumTerm band_term(PairSpectra pairs) {
  const auto shared = std::make_shared<const PairSpectra>(std::move(pairs));
  const auto recipe = [&](std::int64_t i) -> BandRecipe {
    return {.shape = [shared, i](double l) { return shared->power(i, i, std::llround(l)); },
            .lmax = std::max<std::int64_t>(std::ssize(shared->of(i, i)) - 1, 0)};
  };
  SpectrumTerm term = band_term(recipe(0));
  for (std::int64_t i = 1; i < shared->fields; ++i) term.later_fields.push_back(band_of(recipe(i)));
  term.pairs = shared;
  return term;
}

void change_recipes(SpectrumTerm& term,
                    const std::function<void(BandRecipe&, std::int64_t)>& change) {
  const auto changed = [&](BandRecipe recipe, std::int64_t field) {
    change(recipe, field);
    return band_of(std::move(recipe));
  };
  const Band first = changed(recipe_of(term), term.field);
  term.shape = first;
  term.weight = 1;
  term.variance = legendre_series(*first.power, 0);
  term.lmin = 0;
  for (std::int64_t field = 1; Band & band : term.later_fields)
    band = changed(*band.recipe, field++);
}

}  // namespace ringwalk
