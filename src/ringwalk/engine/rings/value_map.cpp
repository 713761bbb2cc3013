#include "ringwalk/engine/rings/value_map.hpp"

#include "ringwalk/kernels/distribution.hpp"
#include "ringwalk/plan/model.hpp"

namespace ringwalk {

ValueMap::ValueMap(const Design& design) : design_(design) {
  if (design.distribution != Distribution::lognormal) return;
  for (std::int64_t layer = 0; layer < design.layer_count(); ++layer)
    variances_.push_back(map_variance(design, {layer, 0}));
}

void ValueMap::apply(Frame frame, std::span<double> values) const {
  const double mean = design_.mean_of({frame.layer, frame.component});
  if (design_.distribution == Distribution::lognormal) {
    make_lognormal(values, mean, variances_[frame.layer]);
  } else if (design_.distribution == Distribution::logistic) {
    make_logistic(values, mean);
  } else if (mean != 0) {
    add_mean(values, mean);
  }
  if (design_.clip) clip_to(values, design_.clip->front(), design_.clip->back());
}

}  // namespace ringwalk
