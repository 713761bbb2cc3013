#include "ringwalk/sources/walk/filter/chebyshev.hpp"

#include <boost/math/special_functions/cos_pi.hpp>

namespace ringwalk::chebyshev {
namespace {

double at_node(int degree, int node) {
  return boost::math::cos_pi(degree * (node + 0.5) / lane_count);
}

}  // namespace

Lanes nodes(double low, double high) {
  static const Lanes unit = each_lane([](int node) { return at_node(1, node); });
  return (low + high) / 2 + (high - low) / 2 * unit;
}

Basis polynomials(const Lanes& x, double low, double high) {
  Basis t{1, (x - (low + high) / 2) * (2 / (high - low))};
  for (int n = 2; n < lane_count; ++n) t[n] = 2 * t[1] * t[n - 1] - t[n - 2];
  return t;
}

const Basis& analysis() {
  static const Basis weights = [] {
    Basis w;
    for (int node = 0; node < lane_count; ++node) {
      w[node] = each_lane([&](int n) { return (n == 0 ? 1 : 2) * at_node(n, node) / lane_count; });
    }
    return w;
  }();
  return weights;
}

}  // namespace ringwalk::chebyshev
