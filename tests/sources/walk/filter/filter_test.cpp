#include <doctest/doctest.h>

#include <cmath>
#include <numbers>
#include <numeric>

#include "program/verify/walk_moments.hpp"
#include "ringwalk/model/spectrum/closed_form.hpp"
#include "ringwalk/sources/walk/filter/sweep.hpp"
#include "support/support.hpp"

namespace ringwalk::test {
namespace {

using std::numbers::pi;

// Through all that generate does: sweep, innovations and interpolation in m.
std::vector<double> walked_covariances(const RingPlan& plan, int m,
                                       const std::vector<TwoRings>& pairs) {
  const Filter filter(plan, Tail(plan), {m / lane_count, 1});
  std::vector<double> values;
  for (const auto& strip : strip_moments(plan, filter, filter.strips[0], pairs))
    values.push_back(strip.covariance[m % lane_count]);
  return values;
}

Options truncated_at(std::int64_t m_max) {
  Options options;
  options.m_max = m_max;
  options.tail = false;
  return options;
}

Transitions transitions_of(const Polynomial& p, double m, std::span<const double> theta) {
  std::vector<Transitions> transitions;
  sweep(std::array{Summand{p, 1}}, m, theta, transitions, [] {});
  return std::move(transitions[0]);
}

// The variance of g(θ1) given the state at θ2.
double conditional_variance(const Polynomial& p, double m, double theta1, double theta2) {
  if (theta2 <= pi / 2)
    return std::pow(transitions_of(p, m, std::array{theta2, theta1}).b(2)[0][0], 2);

  // Across the equator, write both in the normals behind them, and project the state out of g.
  const int order = p.order();
  const auto in_normals = [&](double theta, int row, int side) {
    const Transitions t = transitions_of(p, m, std::array{theta});
    std::vector<double> v(3 * static_cast<std::size_t>(order));
    for (int j = 0; j < order; ++j) {
      for (int q = 0; q < order; ++q) {
        v[j] += t.a(1)[row * order + q][0] * (side == 1 && q % 2 == 1 ? -1 : 1) *
                t.a(0)[q * order + j][0];
      }
      v[(1 + side) * order + j] = t.b(1)[row * order + j][0];
    }
    return v;
  };
  const auto dot = [](const auto& a, const auto& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  };
  std::vector<std::vector<double>> basis;
  for (int row = 0; row <= order; ++row) {
    std::vector<double> v =
        row < order ? in_normals(pi - theta2, row, 1) : in_normals(theta1, 0, 0);
    for (const auto& u : basis) {
      const double share = dot(v, u) / dot(u, u);
      for (std::size_t i = 0; i < v.size(); ++i) v[i] -= share * u[i];
    }
    basis.push_back(v);
  }
  return dot(basis.back(), basis.back());
}

}  // namespace

TEST_SUITE_BEGIN("filter");

TEST_CASE("the filter matches the table of mode covariances") {
  for (const ReferenceRow& row : reference_table("mode_covariance.csv")) {
    const std::vector<double>& v = row.values;
    const int m = static_cast<int>(v[0]);
    INFO(row.name, " m = ", m, " at ", v[1]);
    const Grid grid =
        Grid::from_latitudes(std::array{90 - v[1] * 180 / pi, 90 - v[2] * 180 / pi}, 1);
    const RingPlan plan = plan_of(Spectrum::polynomial(row.polynomial), grid, truncated_at(4096));
    const std::vector<double> walked = walked_covariances(plan, m, {{0, 0}, {1, 1}, {0, 1}});
    CHECK(std::abs(walked[0] / v[3] - 1) <= 1e-9);
    CHECK(std::abs(walked[1] / v[4] - 1) <= 1e-9);
    CHECK(std::abs(walked[2] - v[5]) <= 1e-9 * std::sqrt(v[3] * v[4]));
    CHECK(std::abs(conditional_variance(Polynomial(row.polynomial), m, v[1], v[2]) / v[6] - 1) <=
          1e-9);
  }
}

TEST_CASE("the sweep gives the A and B of the paper's Algorithm 1") {
  for (const std::vector<double>& c :
       {std::vector<double>{4, 1}, {15, -8, 1}, {810000, 108000, 5400, 120, 1}}) {
    const Polynomial p(c);
    const int order = p.order();
    for (const int m : {0, 3, 50}) {
      const ExactTransition exact = ClosedForm(p).transition(m, 0.6, 0.62);
      const Transitions swept = transitions_of(p, m, std::array{0.62, 0.6});
      for (int i = 0; i < order * order; ++i) {
        INFO("order ", order, " m = ", m, " entry ", i);
        CHECK(std::abs(swept.a(2)[i][0] - exact.a[i]) <= 1e-10 * std::abs(exact.a[i]));
        CHECK(std::abs(swept.b(2)[i][0] - exact.b[i]) <= 1e-10 * std::abs(exact.b[i]));
      }
    }
  }
}

TEST_CASE("the walk stays exact over thousands of rings") {
  struct Case {
    std::vector<double> polynomial;
    std::int64_t nlat;
  };
  for (const Case& c : {Case{{810000, 108000, 5400, 120, 1}, 8192},
                        {{1e10, 2e5, 1}, 1024},
                        {{1.3e7, -7205, 1}, 256},
                        {{8750000000, 3192500000, 317225000, 5939250, 41635, 562, 1}, 512}}) {
    const RingPlan plan = plan_of(Spectrum::polynomial(c.polynomial), Grid::equiangular(c.nlat, 2),
                                  truncated_at(c.nlat));
    const ClosedForm model{Polynomial(c.polynomial)};
    const auto theta = [&](std::int64_t ring) { return plan.grid.rings()[ring].colatitude; };
    for (const int m : {1, 45, 200}) {
      const std::vector<TwoRings> pairs{
          {0, 0}, {c.nlat - 9, c.nlat - 9}, {c.nlat / 3, c.nlat / 3}, {c.nlat / 2 - 1, c.nlat / 2}};
      const std::vector<double> walked = walked_covariances(plan, m, pairs);
      for (std::size_t i = 0; i < pairs.size(); ++i) {
        INFO(c.nlat, " rings, m = ", m, ", ring ", pairs[i].first);
        CHECK(std::abs(walked[i] /
                           model.mode_covariance(m, theta(pairs[i].first), theta(pairs[i].second)) -
                       1) <= 1e-9);
      }
    }
  }
}

TEST_SUITE_END();
}  // namespace ringwalk::test
