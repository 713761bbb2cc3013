#include "ringwalk/engine/points/residual.hpp"

#include <algorithm>
#include <cmath>

#include "ringwalk/engine/points/missing_variance.hpp"

namespace ringwalk {
namespace {

constexpr std::int64_t cells_per_draw = 8;
constexpr std::int64_t cells_per_task = 32 * cells_per_draw;
constexpr std::int64_t steps_per_batch = 32;

}  // namespace

Residual::Residual(const RingPlan& plan, std::uint64_t seed, std::span<const double> latitudes,
                   std::span<const double> longitudes, std::int64_t cache_bytes)
    : points_(std::ssize(latitudes)),
      columns_(lattice_refinement * plan.hidden->nlon),
      cells_(divide_up(points_, cell_points)),
      budget_{cache_bytes} {
  for (std::int64_t i = 0; i < points_; ++i) {
    if (std::isnan(latitudes[i])) continue;
    const auto [ring, column] = plan.hidden->position(latitudes[i], longitudes[i]);
    cells_[i / cell_points].row[i % cell_points] = lattice_refinement * ring;
    cells_[i / cell_points].column[i % cell_points] = lattice_refinement * column;
  }
  for (const WalkedPart& walk : plan.walks) {
    NoiseName name = walk.noise;
    name.kind = NoiseName::Kind::lattice;
    parts_.push_back({Noise(seed, name, std::ssize(cells_), budget_), {}});
    std::vector<double>& amplitudes = parts_.back().amplitudes;
    amplitudes.reserve(points_);
    MissingVariance missing(*plan.hidden, walk, plan.m_max);
    for (std::int64_t i = 0; i < points_; ++i)
      amplitudes.push_back(std::sqrt(missing(position(i))) / triangle(i).deviation());
  }
}

HiddenGrid::Position Residual::position(std::int64_t point) const {
  const LatticeCell& cell = cells_[point / cell_points];
  return {cell.row[point % cell_points] / lattice_refinement,
          cell.column[point % cell_points] / lattice_refinement};
}

Triangle Residual::triangle(std::int64_t point) const {
  const LatticeCell& cell = cells_[point / cell_points];
  return {cell.row[point % cell_points], cell.column[point % cell_points]};
}

double Residual::covariance(std::size_t part, std::int64_t a, std::int64_t b) const {
  const Triangle x = triangle(a);
  const Triangle y = triangle(b);
  double sum = 0;
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      if (x.nodes[i][0] == y.nodes[j][0] && (x.nodes[i][1] - y.nodes[j][1]) % columns_ == 0)
        sum += x.weights[i] * y.weights[j];
    }
  }
  return parts_[part].amplitudes[a] * parts_[part].amplitudes[b] * sum;
}

void Residual::write(Team& team, const Ensemble& ensemble, Range maps, double* out) {
  const std::int64_t most = std::max(steps_per_batch, ensemble.maps_per_step());
  std::vector<Noise::Scratch> scratches(team.size());
  std::vector<Frame> frames;
  for (Range batch{0, maps.begin}; batch.end < maps.end; out += batch.size() * points_) {
    batch = {batch.end, std::min(batch.end + most, maps.end)};
    frames.clear();
    for (std::int64_t map = batch.begin; map < batch.end; ++map) frames.push_back(ensemble[map]);
    for (Part& part : parts_) part.noise.begin(frames);
    team.each(divide_up(std::ssize(cells_), cells_per_task), [&](int thread, std::int64_t task) {
      const std::int64_t end = std::min((task + 1) * cells_per_task, std::ssize(cells_));
      for (std::int64_t first = task * cells_per_task; first < end; first += cells_per_draw) {
        write_cells({first, std::min(first + cells_per_draw, end)}, batch.size(), scratches[thread],
                    out);
      }
    });
    for (Part& part : parts_) part.noise.end();
  }
}

// Noise ties the blends in time and across layers just as it would the nodes' own normals.
void Residual::write_cells(Range cells, std::int64_t maps, Noise::Scratch& scratch,
                           double* out) const {
  std::array<Place, cells_per_draw> places{};
  for (std::int64_t i = 0; i < cells.size(); ++i)
    places[i].index = static_cast<std::uint32_t>(cells.begin + i);
  const FreshNormals blends = [this](std::uint64_t key, std::span<const Draw> draws,
                                     ComplexLanes* normals) {
    draw_blends(key, draws, cells_.data(), columns_, normals);
  };
  const std::int64_t first = cells.begin * cell_points;
  const std::int64_t count = std::min(cells.size() * cell_points, points_ - first);
  for (const Part& part : parts_) {
    const ComplexLanes* normals =
        part.noise.draw(std::span(places).first(cells.size()), cells.begin, scratch, blends);
    const double* s = &part.amplitudes[first];
    for (std::int64_t map = 0; map < maps; ++map) {
      const auto* xi = reinterpret_cast<const double*>(normals + map * cells.size());
      double* to = out + map * points_ + first;
      if (&part == &parts_.front()) {
        for (std::int64_t i = 0; i < count; ++i) to[i] = s[i] * xi[i];
      } else {
        for (std::int64_t i = 0; i < count; ++i) to[i] += s[i] * xi[i];
      }
    }
  }
}

}  // namespace ringwalk
