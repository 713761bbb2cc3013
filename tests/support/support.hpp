// What the tests share: the reference tables, and whole maps and covariances on one rank.
#pragma once

#include <string>
#include <vector>

#include "program/verify/probes.hpp"
#include "ringwalk/plan/design.hpp"

namespace ringwalk::test {

struct ReferenceRow {
  std::string name;
  std::vector<double> polynomial;
  std::vector<double> values;  ///< the remaining columns
};

/// A table from tests/data.
std::vector<ReferenceRow> reference_table(const std::string& file);
Spectrum reference_spectrum(const std::string& name);

/// The plan of a design on rings.
RingPlan plan_of(const Spectrum& spectrum, const Grid& grid, const Options& options = {});

/// The generator's exact covariance of each pair.
std::vector<double> exact_covariances(const RingPlan& plan, const std::vector<PixelPair>& pairs);

/// (sample, pixel)
std::vector<std::vector<double>> make_maps(const Spectrum& spectrum, const Grid& grid,
                                           Options options, std::int64_t first, std::int64_t count);

/// One grid of each kind, all small.
std::vector<Grid> small_grids();

/// Σ (2l+1)/4π C_l P_l(cos γ) up to a degree.
double legendre_sum(const Spectrum& spectrum, double angle, int degrees);

}  // namespace ringwalk::test
