// The second moments of a field's Gaussian field, between any of its layers and components.
#pragma once

#include <array>
#include <span>
#include <vector>

#include "ringwalk/model/field.hpp"

namespace ringwalk {

using ChannelPair = std::array<Channel, 2>;

/// C_l of two fields. Here a channel's component stands for its field: T, E or B, or ψ or χ.
double model_power(const Field& field, Channel a, Channel b, double l);

/// What a term's moments are multiplied by between two layers. For a cross spectrum, whose own
/// fields are the layers, it is only their amplitudes.
double layer_covariance(const Field& field, const SpectrumTerm& term, std::int64_t i,
                        std::int64_t j);

/// At a point.
double map_variance(const Field& field, Channel map);
double lognormal_median(const Field& field, Channel map);
/// The first of those with the largest variance.
Channel loudest_map(const Field& field);
/// One term's share of a map's variance, as the C_l of a scalar.
double map_power(const Field& field, const SpectrumTerm& term, Channel map, double l);
/// Of one map at the north pole with another at these distances, in radians. Components have the
/// axes of the meridian that joins the two points, so v lies along it and u across.
std::vector<double> model_covariance(const Field& field, Channel a, Channel b,
                                     std::span<const double> angles);
/// The same as (pair, angle), which evaluates a closed form once for all layers.
std::vector<std::vector<double>> model_covariances(const Field& field,
                                                   std::span<const ChannelPair> pairs,
                                                   std::span<const double> angles);

}  // namespace ringwalk
