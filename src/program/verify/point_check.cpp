#include "program/verify/point_check.hpp"

#include <algorithm>
#include <cmath>
#include <map>
#include <set>

#include "ringwalk/engine/points/missing_variance.hpp"
#include "ringwalk/engine/points/point_maker.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/model/grid/point_tree.hpp"
#include "ringwalk/plan/band_grid.hpp"
#include "ringwalk/plan/close_pairs.hpp"
#include "ringwalk/plan/model.hpp"
#include "ringwalk/plan/semivariance.hpp"

namespace ringwalk {
namespace {

constexpr std::int64_t spread_pairs = 61;

std::vector<PointPair> telling_points(const Design& design) {
  const Mesh& mesh = *design.grid.mesh();
  std::vector<std::int64_t> unmasked;
  for (std::int64_t i = 0; i < mesh.size(); ++i) {
    if (!mesh.masked(i)) unmasked.push_back(i);
  }
  const PointTree tree(mesh.latitudes, mesh.longitudes);
  std::vector<std::int64_t> chosen;
  if (const auto closest = tree.closest_pair()) chosen.push_back((*closest)[0]);
  const Region cap = design.grid.region().value_or(Region{90, 0, 0});
  for (const double sign : {1, -1}) {
    if (const auto point =
            tree.nearest(direction_of(sign * cap.latitude, cap.longitude + (sign > 0 ? 0 : 180))))
      chosen.push_back(*point);
  }
  // The golden ratio keeps them out of step with the mesh's rows.
  const auto count = static_cast<double>(unmasked.size());
  for (std::int64_t i = 0; i < std::min(spread_pairs, std::ssize(unmasked)); ++i) {
    const double share = std::fmod(static_cast<double>(i) * std::numbers::phi, 1);
    chosen.push_back(
        unmasked[count <= spread_pairs ? i : static_cast<std::int64_t>(share * count)]);
  }
  std::vector<PointPair> pairs;
  for (const std::int64_t a : std::set(chosen.begin(), chosen.end())) {
    const std::int64_t b = tree.nearest(mesh.direction(a), same_point).value_or(a);
    pairs.push_back({{a, b},
                     {mesh.latitudes[a], mesh.latitudes[b]},
                     {mesh.longitudes[a], mesh.longitudes[b]},
                     angle_between(mesh.direction(a), mesh.direction(b))});
  }
  return pairs;
}

// Sums over the pairs of pixels of two stencils. A pair's moments depend only on its rings and on
// the columns between, so few of them are distinct.
class StencilSums {
 public:
  explicit StencilSums(const HiddenGrid& hidden) : hidden_(hidden) {}

  // Returns the number of the sum.
  std::size_t add(HiddenGrid::Position x, HiddenGrid::Position y) {
    std::map<std::size_t, double>& weights = sums_.emplace_back();
    const std::vector<Tap> others = taps_of(y);
    for (const auto& [a, weight] : taps_of(x)) {
      for (const auto& [b, other_weight] : others) {
        const std::int64_t lag = std::abs(a.index - b.index);
        const std::array key{std::min(a.ring, b.ring), std::max(a.ring, b.ring),
                             std::min(lag, hidden_.nlon - lag)};
        const auto [known, is_new] = numbers_.try_emplace(key, pairs.size());
        if (is_new) pairs.push_back({{key[0], 0}, {key[1], key[2]}});
        weights[known->second] += weight * other_weight;
      }
    }
    return sums_.size() - 1;
  }

  [[nodiscard]] Moments sum(std::size_t number, std::span<const Moments> moments) const {
    Moments total;
    for (const auto& [pair, weight] : sums_[number])
      total += {weight * moments[pair].covariance, weight * moments[pair].semivariance};
    return total;
  }

  std::vector<PixelPair> pairs;

 private:
  using Tap = std::pair<Pixel, double>;

  [[nodiscard]] std::vector<Tap> taps_of(HiddenGrid::Position at) const {
    const auto first = static_cast<std::int64_t>(at.ring);
    const auto column = static_cast<std::int64_t>(at.column);
    std::vector<Tap> taps;
    for (int i = 0; i < hidden_.stencil.taps; ++i) {
      const std::int64_t turn = hidden_.turned(first + i) ? hidden_.nlon / 2 : hidden_.nlon;
      for (int j = 0; j < hidden_.stencil.taps; ++j) {
        taps.emplace_back(Pixel{hidden_.ring_of(first + i),
                                (column + j - hidden_.margin() + turn) % hidden_.nlon},
                          hidden_.stencil.weight(i, at.ring - static_cast<double>(first)) *
                              hidden_.stencil.weight(j, at.column - static_cast<double>(column)));
      }
    }
    return taps;
  }

  const HiddenGrid& hidden_;
  std::map<std::array<std::int64_t, 3>, std::size_t> numbers_;
  std::vector<std::map<std::size_t, double>> sums_;
};

// Of ξ at two points.
double lattice_correlation(const HiddenGrid& hidden, HiddenGrid::Position x,
                           HiddenGrid::Position y) {
  const Triangle a(lattice_refinement * x.ring, lattice_refinement * x.column);
  const Triangle b(lattice_refinement * y.ring, lattice_refinement * y.column);
  double sum = 0;
  for (int i = 0; i < 3; ++i) {
    for (int j = 0; j < 3; ++j) {
      const bool shared = a.nodes[i][0] == b.nodes[j][0] &&
                          (a.nodes[i][1] - b.nodes[j][1]) % (lattice_refinement * hidden.nlon) == 0;
      if (shared) sum += a.weights[i] * b.weights[j];
    }
  }
  return sum / (a.deviation() * b.deviation());
}

// The hidden pixels' moments come from the walk's gains, and so not from the formulas that give s.
void add_walks(const Design& design, const Ranks& world, std::vector<PointPair>& pairs) {
  const HiddenGrid& hidden = *design.points->walks;
  const Design walks = hidden_walks(design);
  const auto positions = [&](const PointPair& pair) {
    return std::array{hidden.position(pair.latitudes[0], pair.longitudes[0]),
                      hidden.position(pair.latitudes[1], pair.longitudes[1])};
  };
  StencilSums sums(hidden);
  for (const PointPair& pair : pairs) {
    const auto [x, y] = positions(pair);
    for (const auto& [a, b] : {std::pair(x, x), {y, y}, {x, y}}) sums.add(a, b);
  }
  const std::vector<PartMoments> parts = Implied(walks, world).parts(sums.pairs);

  std::vector<std::array<double, 2>> excess(pairs.size());
  for (std::size_t part = 0; part < parts.size(); ++part) {
    MissingVariance missing(hidden, walks.walks[part], walks.m_max);
    for (std::size_t i = 0; i < pairs.size(); ++i) {
      const std::array at = positions(pairs[i]);
      const std::array s{std::sqrt(missing(at[0])), std::sqrt(missing(at[1]))};
      pairs[i].semivariance += sums.sum(3 * i + 2, parts[part].pairs).semivariance -
                               s[0] * s[1] * lattice_correlation(hidden, at[0], at[1]);
      for (int end = 0; end < 2; ++end) {
        const Moments own = sums.sum(3 * i + end, parts[part].pairs);
        excess[i][end] += own.covariance + s[end] * s[end] - walks.walks[part].variance;
        pairs[i].semivariance += (s[end] * s[end] - own.semivariance) / 2;
      }
    }
  }
  for (std::size_t i = 0; i < pairs.size(); ++i) {
    pairs[i].variance_error =
        std::max(std::abs(excess[i][0]), std::abs(excess[i][1])) / design.spectrum.variance();
  }
}

// Along a ring, the waves are longer than on the equator by 1/sin θ.
double band_error(const Design& design, std::span<const PointPair> pairs) {
  const CircleSpectrum spectrum(band_envelope(design));
  const HiddenGrid& hidden = *design.points->bands;
  const double h = hidden.spacing();
  double largest = 0;
  for (const PointPair& pair : pairs) {
    const auto [ring, column] = hidden.position(pair.latitudes[0], pair.longitudes[0]);
    largest = std::max(largest, std::hypot(spectrum.error(hidden.stencil, h, std::fmod(ring, 1)),
                                           spectrum.error(hidden.stencil, h * std::sin(h * ring),
                                                          std::fmod(column, 1))));
  }
  return largest;
}

}  // namespace

double PointCheck::variance_error() const {
  return std::ranges::max_element(pairs, {}, &PointPair::variance_error)->variance_error;
}

const PointPair& PointCheck::roughest() const {
  return *std::ranges::max_element(pairs, {},
                                   [](const PointPair& pair) { return std::abs(pair.roughness); });
}

bool PointCheck::passed() const {
  return variance_error() <= allowed_variance_error &&
         interpolation_error <= allowed_interpolation_error &&
         std::abs(roughest().roughness) <= allowed_point_roughness;
}

PointCheck check_points_exactly(const Design& design, const Ranks& world) {
  PointCheck check;
  world.on_root([&] {
    check.pairs = telling_points(design);
    if (check.pairs.empty()) throw InputError("every point of the grid is masked");
  });
  check.pairs.resize(world.broadcast(std::ssize(check.pairs)));
  world.broadcast_bytes(std::as_writable_bytes(std::span(check.pairs)), 0);

  if (!design.walks.empty()) add_walks(design, world, check.pairs);
  if (!design.bands.empty())
    world.together([&] { check.interpolation_error = band_error(design, check.pairs); });
  for (PointPair& pair : check.pairs) {
    if (pair.angle == 0) continue;
    for (const SpectrumTerm& term : design.spectrum.terms()) {
      if (std::holds_alternative<Band>(term.shape))
        pair.semivariance += semivariance(term, pair.angle);
    }
    const double model = semivariance(design.spectrum, pair.angle);
    if (!design.walks.empty()) pair.roughness = pair.semivariance / model - 1;
  }
  return check;
}

SampledCheck sample_points(const Design& design, const PointCheck& exact, const Ensemble& ensemble,
                           const Ranks& world, const Sharing& sharing) {
  std::vector<double> latitudes;
  std::vector<double> longitudes;
  for (const PointPair& pair : exact.pairs) {
    latitudes.insert(latitudes.end(), pair.latitudes.begin(), pair.latitudes.end());
    longitudes.insert(longitudes.end(), pair.longitudes.begin(), pair.longitudes.end());
  }
  PointMaker maker(design, world, ensemble.cut_to(1), sharing);
  maker.select(latitudes, longitudes, Masks::refused);

  // For each layer and component of each point, and then for each pair's difference.
  const std::int64_t channels = ensemble.maps_per_step();
  const std::int64_t count = std::ssize(latitudes);
  std::vector<double> squares(channels * count + count / 2);
  maker.stream(ensemble, ensemble.maps(), [&](Range maps, std::span<const double> values) {
    for (std::int64_t i = 0; i < std::ssize(values); ++i) {
      squares[(maps.begin + i / count) % channels * count + i % count] += values[i] * values[i];
      if (i % 2 == 1)
        squares[channels * count + i % count / 2] += std::pow(values[i] - values[i - 1], 2);
    }
  });
  std::vector<double> variances;
  for (const Channel map : design.channels())
    variances.insert(variances.end(), count, map_variance(design, map));
  // The semivariances are those of a plain scalar.
  for (const PointPair& pair : exact.pairs)
    variances.push_back(design.layers || channels > 1 || pair.angle == 0 ? 0
                                                                         : 2 * pair.semivariance);

  std::vector<double> scaled;
  for (std::size_t i = 0; i < squares.size(); ++i) {
    if (variances[i] > 1e-12 * variances[0]) scaled.push_back(squares[i] / variances[i]);
  }
  return judge_squares(scaled, ensemble.samples.size());
}

}  // namespace ringwalk
