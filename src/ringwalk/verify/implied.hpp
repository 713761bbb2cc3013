// The covariance of the generator's pixels, computed from its coefficients with no sampling.
#pragma once

#include <cstdint>
#include <span>
#include <utility>
#include <vector>

#include "ringwalk/filter/filter.hpp"
#include "ringwalk/verify/probes.hpp"

namespace ringwalk {

using RingPair = std::pair<std::int64_t, std::int64_t>;

/// E[g_m(a) conj g_m(b)] as the walk makes it, for the modes of one strip and each pair of rings.
std::vector<Lanes> mode_covariances(const Design& design, const Filter& filter, const Strip& strip,
                                    std::span<const RingPair> pairs);

/// What the filter's strips add to the covariance of each pair, along with the tail of their bins
/// where that is added ring by ring. The sum over all strips is the covariance of the field T.
std::vector<double> implied_covariances(const Design& design, const Tail& tail,
                                        const Filter& filter, std::span<const PixelPair> pairs);

}  // namespace ringwalk
