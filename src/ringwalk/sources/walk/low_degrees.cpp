#include "ringwalk/sources/walk/low_degrees.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "ringwalk/error.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/model/spectrum/lapack.hpp"
#include "ringwalk/sources/noise/noise.hpp"
#include "ringwalk/sources/walk/filter/filter.hpp"

namespace ringwalk {
namespace {

// A mode's walk is g = L w, where w is the state's normals at the equator and then one for each
// ring. The columns of V are √C_l λ_lm on the rings, for l < lmin, and U is the least solution of
// L U = V. Then g − V M Uᵀ w has the covariance L Lᵀ − V Vᵀ, if M = (1 + √(1 − UᵀU))⁻¹.
using Columns = std::vector<std::vector<Lanes>>;  // (column, row), with a mode in each lane

Columns low_harmonics(const RingPlan& plan, const WalkedPart& part, std::int64_t first_mode) {
  Columns v(part.lmin - first_mode, std::vector<Lanes>(plan.ring_pairs.size()));
  for (int lane = 0; lane < std::min<std::int64_t>(lane_count, std::ssize(v)); ++lane) {
    const std::int64_t m = first_mode + lane;
    SpinHarmonics lambda(0, m, part.lmin - 1);
    for (std::size_t ring = 0; const RingPair& pair : plan.ring_pairs) {
      lambda.evaluate(pair.on_pole ? 0 : pair.theta);
      for (std::int64_t l = m; l < part.lmin; ++l) {
        v[l - first_mode][ring][lane] =
            std::sqrt(part.mixture_of(m).power(static_cast<double>(l))) * lambda.even[l];
      }
      ++ring;
    }
  }
  return v;
}

// x ← A x + K w for each summand, where w = noise(Σ y_0). Returns that w.
Lanes follow(std::span<const int> orders, const Lanes* a, std::vector<Lanes>& x, auto&& noise) {
  Lanes expected;
  const Lanes* gain = a;
  for (auto own = x.begin(); const int order : orders) {
    std::array<Lanes, limits::order> y;
    for (int p = 0; p < order; ++p, gain += order)
      y[p] = std::inner_product(own, own + order, gain, Lanes());
    own = std::copy_n(y.begin(), order, own);
    gain += order;
    expected += y[0];
  }
  const Lanes w = noise(expected);
  for (auto own = x.begin(); const int order : orders) {
    a += order * order;
    for (int p = 0; p < order; ++p) *own++ += *a++ * w;
  }
  return w;
}

// Appends to each column of `normals`, which holds those at the equator, the normals with which the
// walk passes through that column of `values`, or through 0 if there is none.
void append_innovations(const Filter& filter, const Strip& strip, const Columns& values,
                        Columns& normals) {
  const Panel& panel = filter.panels[strip.panel];
  std::vector<Lanes> gains(panel.gain_count);
  Columns states = normals;
  for (std::int64_t row = 0; row <= strip.pairs; ++row) {
    filter.gains(strip, row, gains);
    const Lanes inverse =
        each_lane([&](int i) { return row > 0 && gains[0][i] > 0 ? 1 / gains[0][i] : 0; });
    for (std::size_t j = 0; j < states.size(); ++j) {
      const Lanes wanted = row > 0 && j < values.size() ? values[j][row - 1] : 0;
      const Lanes w = follow(panel.orders, &gains[1], states[j],
                             [&](const Lanes& expected) { return (wanted - expected) * inverse; });
      if (row > 0) normals[j].push_back(w);
    }
  }
}

// One lane of aᵀb, by columns.
std::vector<double> products(const Columns& a, const Columns& b, int lane) {
  std::vector<double> all;
  for (const std::vector<Lanes>& right : b) {
    for (const std::vector<Lanes>& left : a) {
      double& sum = all.emplace_back(0);
      for (std::size_t i = 0; i < left.size(); ++i) sum += left[i][lane] * right[i][lane];
    }
  }
  return all;
}

// One lane of `to` gains `from` times a matrix, whose entries are given by a function.
void add_times(Columns& to, const Columns& from, int lane, auto&& entry) {
  for (std::size_t j = 0; j < to.size(); ++j) {
    for (std::size_t k = 0; k < from.size(); ++k) {
      const double factor = entry(k, j);
      for (std::size_t i = 0; i < to[j].size(); ++i) to[j][i][lane] += from[k][i][lane] * factor;
    }
  }
}

struct Projection {
  Projection(const RingPlan& plan, const WalkedPart& part, const Filter& filter,
             const Strip& strip);

  Columns u;
  Columns minus_vm;  // times the strip's amplitude
};

Projection::Projection(const RingPlan& plan, const WalkedPart& part, const Filter& filter,
                       const Strip& strip) {
  const Columns v = low_harmonics(plan, part, strip.first_mode);
  const int degrees = static_cast<int>(v.size());
  const int size = part.mixture_of(strip.first_mode).state_size();
  u.assign(degrees, std::vector<Lanes>(size));
  append_innovations(filter, strip, v, u);
  // Each normal at the equator gives a solution of L n = 0, and the least U is orthogonal to those.
  Columns null(size, std::vector<Lanes>(size));
  for (int q = 0; q < size; ++q) null[q][q] = 1;
  append_innovations(filter, strip, {}, null);

  minus_vm.assign(degrees, std::vector<Lanes>(v[0].size()));
  for (int lane = 0; lane < std::min(lane_count, degrees); ++lane) {
    std::vector<double> gram = products(null, null, lane);
    std::vector<double> shares = products(null, u, lane);
    const int solved =
        LAPACKE_dposv(LAPACK_COL_MAJOR, 'L', size, degrees, gram.data(), size, shares.data(), size);
    add_times(u, null, lane, [&](std::size_t k, std::size_t j) { return -shares[j * size + k]; });

    std::vector<double> vectors = products(u, u, lane);
    std::vector<double> values(degrees);
    if (solved != 0 || LAPACKE_dsyev(LAPACK_COL_MAJOR, 'V', 'L', degrees, vectors.data(), degrees,
                                     values.data()) != 0)
      throw RunError("the degrees below lmin cannot be taken out in double precision");
    // Only rounding takes an eigenvalue above 1.
    for (double& x : values) x = x < 1 ? 1 / (1 + std::sqrt(1 - x)) : 1 / x;
    add_times(minus_vm, v, lane, [&](std::size_t k, std::size_t j) {
      double sum = 0;
      for (int e = 0; e < degrees; ++e)
        sum += vectors[e * degrees + k] * values[e] * vectors[e * degrees + j];
      return -strip.amplitude[lane] * sum;
    });
  }
}

std::int64_t low_strips(const WalkedPart& part) { return divide_up(part.lmin, lane_count); }

// It draws the walk's own normals once more. A cap has only northern rings.
class LowDegreeRemoval : public Source {
 public:
  LowDegreeRemoval(const SourceSetting& setting, std::size_t number)
      : strips_(strips_of(setting, number)),
        noise_(setting.seed, setting.plan.walks[number].noise,
               strips_.empty() ? 0 : strips_.back().first_cell + std::ssize(strips_.back().places),
               setting.budget),
        normals_(walk_normals(setting.plan.noise_version)),
        scratches_(setting.team.size()) {}

  void begin(std::span<const Frame> frames) override {
    noise_.begin(frames);
    maps_ = std::ssize(frames);
  }

  bool make(const Team& /*team*/, int thread, std::int64_t strip, Range pairs,
            const StripRows& out) override {
    if (strip >= std::ssize(strips_)) return false;
    LowStrip& own = strips_[strip];
    if (pairs.begin == 0) project_noise(own, scratches_[thread]);
    for (std::int64_t pair = pairs.begin; pair < pairs.end; ++pair) {
      const ComplexLanes* coefficient = own.coefficients.data();
      for (std::int64_t map = 0; map < maps_; ++map) {
        ComplexLanes sum{};
        for (const std::vector<Lanes>& column : own.projection.minus_vm)
          add_product(sum, column[pair], *coefficient++);
        std::complex<double>* g = out.rows[2 * ((pair - pairs.begin) * maps_ + map)] + out.column;
        for (int i = 0; i < lane_count; ++i) g[i] += std::complex(sum.re[i], sum.im[i]);
      }
    }
    return true;
  }

  [[nodiscard]] bool adds() const override { return true; }
  void end() override { noise_.end(); }

 private:
  struct LowStrip {
    Projection projection;
    std::int64_t first_cell;
    std::vector<Place> places{};
    std::vector<ComplexLanes> coefficients{};  // Uᵀw: (map, degree)
  };

  static void add_product(ComplexLanes& sum, const Lanes& factor, const ComplexLanes& z) {
    sum.re += factor * z.re;
    sum.im += factor * z.im;
  }

  static std::vector<LowStrip> strips_of(const SourceSetting& setting, std::size_t number) {
    const RingPlan& plan = setting.plan;
    const WalkedPart& part = plan.walks[number];
    const Filter filter(plan, Tail(plan, number), setting.strips.below(low_strips(part)));
    std::vector<LowStrip> all;
    for (std::int64_t cell = 0; const Strip& strip : filter.strips) {
      std::vector<Place>& places =
          all.emplace_back(LowStrip{{plan, part, filter, strip}, cell}).places;
      const auto mode = static_cast<std::uint32_t>(strip.first_mode);
      for (int q = 0; q < part.mixture_of(mode).state_size(); ++q)
        places.push_back({mode, stream_of(NoiseUse::equator, q)});
      for (std::int64_t pair = 0; pair < strip.pairs; ++pair)
        places.push_back({mode, stream_of(NoiseUse::north, pair)});
      cell += std::ssize(places);
    }
    return all;
  }

  void project_noise(LowStrip& strip, Noise::Scratch& scratch) const {
    const Columns& u = strip.projection.u;
    strip.coefficients.assign(maps_ * u.size(), {});
    for (Range some; some.end < std::ssize(strip.places);) {
      some = {some.end, std::min(some.end + noise_.places_per_draw(), std::ssize(strip.places))};
      const ComplexLanes* w = noise_.draw(std::span(strip.places).subspan(some.begin, some.size()),
                                          strip.first_cell + some.begin, scratch, normals_);
      for (std::int64_t map = 0; map < maps_; ++map) {
        for (std::int64_t i = some.begin; i < some.end; ++i, ++w) {
          for (std::size_t l = 0; l < u.size(); ++l)
            add_product(strip.coefficients[map * u.size() + l], u[l][i], *w);
        }
      }
    }
  }

  std::vector<LowStrip> strips_;
  Noise noise_;
  FreshNormals normals_;
  std::vector<Noise::Scratch> scratches_;
  std::int64_t maps_ = 0;
};

}  // namespace

SourcePlan plan_low_degree_removal(const RingPlan& plan, std::size_t part, std::int64_t series) {
  const WalkedPart& walk = plan.walks[part];
  const auto places = static_cast<double>(low_strips(walk) * std::ssize(plan.ring_pairs));
  const NoiseCost noise(plan, walk.noise, places, series);
  const double entries = places * static_cast<double>(walk.lmin);

  SourceCost cost;
  cost.per_map = noise.per_map + 20 * entries;
  cost.per_batch = noise.per_batch;
  return {"the removal of the lowest degrees",
          {},
          cost,
          [=](Progression) { return 2 * entries * sizeof(Lanes); },
          local_set_up<LowDegreeRemoval>(part)};
}

}  // namespace ringwalk
