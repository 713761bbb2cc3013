#include "ringwalk/engine/value_map.hpp"

#include "ringwalk/kernels/distribution.hpp"
#include "ringwalk/model/covariance.hpp"

namespace ringwalk {

ValueMap::ValueMap(const Field& field) : field_(field), variances_(field.layer_count()) {
  for (std::int64_t layer = 0; layer < field.layer_count(); ++layer) {
    if (field.marginals[layer].distribution == Distribution::lognormal)
      variances_[layer] = map_variance(field, {layer, 0});
  }
}

void ValueMap::apply(Frame frame, std::span<double> values) const {
  const auto [distribution, mean, clip] = field_.marginal({frame.layer, frame.component});
  if (distribution == Distribution::lognormal) {
    make_lognormal(values, mean, variances_[frame.layer]);
  } else if (distribution == Distribution::logistic) {
    make_logistic(values, mean);
  } else if (mean != 0) {
    add_mean(values, mean);
  }
  if (clip) clip_to(values, clip->front(), clip->back());
}

}  // namespace ringwalk
