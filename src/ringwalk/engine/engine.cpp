#include "ringwalk/engine/engine.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "ringwalk/engine/pipeline/sources.hpp"
#include "ringwalk/engine/points/point_engine.hpp"
#include "ringwalk/engine/rings/ring_engine.hpp"

namespace ringwalk {

std::unique_ptr<Engine> make_engine(const Design& design, const Ranks& ranks,
                                    const EngineSetting& setting) {
  return (design.grid().mesh() ? make_point_engine : make_ring_engine)(design, ranks, setting);
}

std::string describe_sources(const Design& design) {
  std::vector<std::string> phrases;
  for (const RingPlan& plan : design.plans()) {
    for (const SourcePlan& source : plan_sources(plan, 1)) {
      const std::vector<int>& terms = source.terms;
      if (terms.empty()) continue;
      phrases.push_back(terms.size() == plan.field.spectrum.terms().size()
                            ? source.description
                            : fmt::format("{} for part{} {}", source.description,
                                          terms.size() > 1 ? "s" : "", fmt::join(terms, ", ")));
    }
  }
  return fmt::format("{}", fmt::join(phrases, "; "));
}

std::string describe_hidden_grids(const Design& design) {
  std::vector<std::string> phrases;
  for (const RingPlan& plan : design.plans()) {
    if (!plan.hidden) continue;
    std::string where = phrases.empty() ? "" : ", for the band limit";
    if (plan.hidden->is_cap()) {
      const auto [latitude, longitude, km] = *design.grid().region();
      where = fmt::format(", within {} km of lat {}, lon {}", km, latitude, longitude);
    }
    phrases.push_back(fmt::format("{} rings of {} pixels, {:.3g} km apart{}", plan.hidden->rings,
                                  plan.hidden->nlon, earth_radius_km * plan.hidden->spacing(),
                                  where));
  }
  return fmt::format("{}", fmt::join(phrases, "; "));
}

}  // namespace ringwalk
