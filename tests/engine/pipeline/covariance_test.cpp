// The generator as a whole: what its maps are made of, and its covariance with an lmin.
#include <doctest/doctest.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

#include "ringwalk/kernels/noise.hpp"
#include "ringwalk/model/spectrum/closed_form.hpp"
#include "support/support.hpp"

namespace ringwalk::test {
namespace {

using std::numbers::pi;
using Rows = std::vector<std::vector<double>>;

// Gauss–Jordan: turns the rows of [W G], with W square, into those of [I W⁻¹G].
void eliminate(Rows& rows) {
  for (std::size_t j = 0; j < rows.size(); ++j) {
    std::swap(rows[j], *std::max_element(rows.begin() + j, rows.end(), [j](auto& a, auto& b) {
                return std::abs(a[j]) < std::abs(b[j]);
              }));
    const double pivot = rows[j][j];
    for (double& x : rows[j]) x /= pivot;
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const double share = i == j ? 0 : rows[i][j];
      for (std::size_t k = 0; k < rows[i].size(); ++k) rows[i][k] -= share * rows[j][k];
    }
  }
}

// Re g_m on the rings is linear in the mode's normals, so as many maps as it has normals give away
// the weights. Returns them as (normal, ring).
Rows weights_in_maps(const Spectrum& spectrum, const Grid& grid, const Options& options, int m) {
  const RingPlan plan = plan_of(spectrum, grid, options);
  std::vector<std::uint32_t> streams(plan.walks[0].mixture.state_size());
  std::iota(streams.begin(), streams.end(), stream_of(NoiseUse::equator, 0));
  for (std::int64_t pair = 0; pair < std::ssize(plan.ring_pairs); ++pair)
    streams.insert(streams.end(),
                   {stream_of(NoiseUse::north, pair), stream_of(NoiseUse::south, pair)});

  Rows rows;
  for (const std::vector<double>& map :
       make_maps(spectrum, grid, options, 0, std::ssize(streams))) {
    std::vector<double> row;
    for (const std::uint32_t stream : streams) {
      ComplexLanes w;
      draw_normals(options.seed,
                   std::array{Draw{static_cast<std::uint32_t>(m), stream, rows.size()}}, &w);
      row.push_back(w.re[0]);
    }
    for (const Ring& ring : grid.rings()) {
      double sum = 0;
      for (std::int64_t i = 0; i < ring.size; ++i)
        sum += map[ring.offset + i] * std::cos(m * ring.longitude(i) / 180 * pi);
      row.push_back(sum / static_cast<double>(ring.size));
    }
    rows.push_back(row);
  }
  eliminate(rows);
  for (std::vector<double>& row : rows) row.erase(row.begin(), row.begin() + std::ssize(streams));
  return rows;
}

// Over each ring with itself and with the next, in units of the model's C_l.
double largest_covariance_error(const RingPlan& plan) {
  std::vector<PixelPair> pairs;
  for (std::int64_t ring = 0; ring < std::ssize(plan.grid.rings()); ++ring) {
    pairs.push_back({{ring, 0}, {ring, 0}});
    pairs.push_back({{ring, 0}, {ring, 1}});
    if (ring > 0) pairs.push_back({{ring - 1, 0}, {ring, 0}});
  }
  std::vector<double> angles(pairs.size());
  std::ranges::transform(pairs, angles.begin(),
                         [&](const PixelPair& pair) { return angle_between(plan.grid, pair); });
  const std::vector<double> model = plan.field.spectrum.covariance(angles);
  const std::vector<double> implied = exact_covariances(plan, pairs);
  double largest = 0;
  for (std::size_t i = 0; i < pairs.size(); ++i)
    largest = std::max(largest, std::abs(implied[i] - model[i]));
  return largest;
}

}  // namespace

TEST_SUITE_BEGIN("covariance");

TEST_CASE("the weights of the normals in real maps give the closed forms, across the equator too") {
  const Grid grid = Grid::from_latitudes(std::vector<double>{40, 9, -9, -21}, 40);
  Options options;
  options.m_max = 18;
  options.tail = false;
  const std::vector<std::vector<int>> sums{{1}, {2}, {3}, {4}, {5}, {6}, {4, 3, 2, 3}};
  for (const std::vector<int>& orders : sums) {
    std::vector<Spectrum> parts;
    std::vector<ClosedForm> models;
    for (const int order : orders) {
      const Polynomial p = Polynomial::power(30 + static_cast<double>(parts.size()), order);
      parts.push_back(Spectrum::polynomial(p.coefficients()));
      models.emplace_back(p);
    }
    for (const int m : {0, 2, 17}) {
      const auto model = [&](double a, double b) {
        double sum = 0;
        for (const ClosedForm& part : models) sum += part.mode_covariance(m, a, b);
        return sum;
      };
      const Rows weights =
          weights_in_maps(parts.size() > 1 ? Spectrum::sum(parts) : parts[0], grid, options, m);
      for (const auto& rings : {std::pair(0, 0), {0, 1}, {1, 2}, {0, 3}, {2, 3}}) {
        double covariance = 0;
        for (const std::vector<double>& row : weights)
          covariance += (m == 0 ? 1 : 2) * row[rings.first] * row[rings.second];
        INFO("order ", orders[0], ", m = ", m, ", rings ", rings.first, " and ", rings.second);
        CHECK(std::abs(covariance - model(grid.rings()[rings.first].colatitude,
                                          grid.rings()[rings.second].colatitude)) <
              1e-9 * model(pi / 2, pi / 2));
      }
    }
  }
}

TEST_CASE("with lmin, covariances are as exact as without it") {
  const std::vector<Grid> grids{
      Grid::equiangular(7, 12, true), Grid::healpix(2),
      Grid::from_latitudes(std::vector<double>{90, 89.7, 89, 80, 70, 60, 50, -89.7},
                           std::vector<std::int64_t>{4, 6, 7, 8, 9, 8, 7, 6})};
  const std::vector<Spectrum> spectra{Spectrum::matern(1, 1e-3), Spectrum::matern(1, 100),
                                      Spectrum::matern(3, 5), Spectrum::matern(0.5, 1)};
  for (std::size_t g = 0; g < grids.size(); ++g) {
    for (std::size_t s = 0; s < spectra.size(); ++s) {
      for (const std::int64_t lmin : {1, 2, 32, 64}) {
        const RingPlan plan = plan_of(spectra[s].with_lmin(lmin), grids[g], {});
        Options same;
        same.m_max = plan.m_max;
        const double variance = plan.field.spectrum.variance();
        const double with = largest_covariance_error(plan);
        const double without = largest_covariance_error(plan_of(spectra[s], grids[g], same));
        INFO("grid ", g, ", spectrum ", s, ", lmin ", lmin);
        CHECK(with < 2 * without + 1e-8 * variance);
      }
    }
  }
}

TEST_SUITE_END();
}  // namespace ringwalk::test
