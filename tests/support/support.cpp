#include "support/support.hpp"

#include <algorithm>
#include <cmath>
#include <fstream>
#include <iterator>
#include <numbers>
#include <sstream>

#include "program/verify/implied.hpp"
#include "ringwalk/generator.hpp"

namespace ringwalk::test {

std::vector<ReferenceRow> reference_table(const std::string& file) {
  std::ifstream table(std::string(RINGWALK_TEST_DATA) + "/" + file);
  std::vector<ReferenceRow> rows;
  std::string line;
  std::getline(table, line);
  while (std::getline(table, line)) {
    std::istringstream cells(line);
    std::string cell;
    ReferenceRow& row = rows.emplace_back();
    std::getline(cells, row.name, ',');
    std::getline(cells, cell, ',');
    std::istringstream coefficients(cell);
    row.polynomial.assign(std::istream_iterator<double>(coefficients), {});
    while (std::getline(cells, cell, ',')) row.values.push_back(std::stod(cell));
  }
  if (rows.empty()) throw RunError("cannot read " + file);
  return rows;
}

Spectrum reference_spectrum(const std::string& name) {
  const auto rows = reference_table("field_covariance.csv");
  return Spectrum::polynomial(std::ranges::find(rows, name, &ReferenceRow::name)->polynomial);
}

RingPlan plan_of(const Spectrum& spectrum, const Grid& grid, const Options& options) {
  return Design(spectrum, grid, options).plans().front();
}

std::vector<double> exact_covariances(const RingPlan& plan, const std::vector<PixelPair>& pairs) {
  const Solo alone;
  std::vector<double> covariances;
  for (const Moments& pair : whole_field(Implied(plan, alone).parts(pairs)))
    covariances.push_back(pair.covariance);
  return covariances;
}

std::vector<std::vector<double>> make_maps(const Spectrum& spectrum, const Grid& grid,
                                           Options options, std::int64_t first,
                                           std::int64_t count) {
  struct Maps : Sink {
    void write(std::int64_t sample, std::int64_t ring, std::span<const double> values) override {
      std::ranges::copy(values, maps[sample - first].begin() + grid->rings()[ring].offset);
    }
    const Grid* grid = nullptr;
    std::int64_t first = 0;
    std::vector<std::vector<double>> maps;
  } sink;
  sink.grid = &grid;
  sink.first = first;
  sink.maps.assign(count, std::vector<double>(grid.pixels(), NAN));
  options.ensemble_size = count;
  Generator(spectrum, grid, MPI_COMM_SELF, options).generate(first, count, sink);
  return std::move(sink.maps);
}

std::vector<Grid> small_grids() {
  return {Grid::equiangular(12, 24),
          Grid::equiangular(13, 25),
          Grid::equiangular(13, 24, true),
          Grid::gauss_legendre(11, 26),
          Grid::healpix(3),
          Grid::octahedral(5),
          Grid::from_latitudes(std::vector<double>{10, -90, 25, -25, 40, 88, -3, 55, -70}, 21),
          Grid::gauss_legendre(8, std::vector<std::int64_t>{5, 12, 15, 18, 18, 15, 12, 5}),
          Grid::from_latitudes(std::vector<double>{90, 70, 45, 15, -15, -45, -60, -80},
                               std::vector<std::int64_t>{3, 9, 16, 21, 18, 11, 14, 1}),
          Grid::equiangular(10, 20).with_longitudes(-173.2),
          Grid::gauss_legendre(9, 23).with_longitudes(40, 9)};
}

double legendre_sum(const Spectrum& spectrum, double angle, int degrees) {
  const long double z = std::cos(static_cast<long double>(angle));
  long double sum = 0;
  long double before = 0;
  long double p = 1;
  for (int l = 0; l <= degrees; ++l) {
    sum += (2 * l + 1) * spectrum.power(l) * p;
    before = std::exchange(p, ((2 * l + 1) * z * p - l * before) / (l + 1));
  }
  return static_cast<double>(sum) / (4 * std::numbers::pi);
}

}  // namespace ringwalk::test
