#include "program/verify/stand_ins.hpp"

#include "ringwalk/model/covariance.hpp"
#include "ringwalk/model/spectrum/band.hpp"

namespace ringwalk {

Design gaussian_stand_in(const Design& design) {
  std::vector<RingPlan> plans = design.plans();
  for (RingPlan& plan : plans) {
    plan.field.marginals.assign(design.field().layer_count(), {});
    for (WalkedPart& part : plan.walks) part.noise.antithetic = false;
    for (BandPart& part : plan.bands) part.noise.antithetic = false;
  }
  return {design.grid(), std::move(plans)};
}

Design scalar_stand_in(const Design& design) {
  const Field& field = design.field();
  const Channel map = loudest_map(field);
  std::vector<SpectrumTerm> terms = field.spectrum.terms();
  for (SpectrumTerm& term : terms) {
    term.layering = {};
    term.layer_factor.reset();
    if (!term.pairs && field.components.empty()) continue;
    const std::int64_t index = term.index_of(map);
    const std::optional<double> hours = term.timescale_hours;
    term = band_term({.shape = [term, index](double l) { return term.map_power(index, l); },
                      .lmax = term.lmax()});
    term.timescale_hours = hours;
  }
  // A plain scalar keeps the parts that are switched off, and with them its noise.
  const bool plain = !field.layers && field.components.empty();
  const Field scalar(plain ? field.spectrum : Spectrum(std::move(terms)),
                     {.step_hours = field.step_hours});
  std::vector<RingPlan> plans = design.plans();
  for (RingPlan& plan : plans) {
    plan.field = scalar;
    if (!plan.bands.empty()) plan.bands = band_parts(scalar);
    for (WalkedPart& part : plan.walks)
      part.noise = {part.noise.kind, part.noise.number, part.noise.decay};
  }
  return {design.grid(), std::move(plans)};
}

}  // namespace ringwalk
