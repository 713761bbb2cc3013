#include "ringwalk/sources/harmonic/mode_sum.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace ringwalk {

ModeSum::ModeSum(const SourceSetting& setting, std::span<const BandPart> parts, std::int64_t modes)
    : plan_(setting.plan),
      components_(plan_.field.spectrum.components()),
      lmax_(std::ranges::max(parts, {}, &BandPart::lmax).lmax() + components_.highest_spin()),
      strips_(setting.strips.below(divide_up(modes, lane_count))),
      coefficients_(setting.seed, parts, strips_, modes, lmax_, setting.budget),
      workers_(setting.team.size()) {
  // λ_mm = (−1)^m √((2m+1)!!/(4π (2m)!!)) sin^m θ, and λ_(m+1),m = √(2m+3) cos θ λ_mm. For m = 0
  // only the real part of w counts, and it takes all the variance.
  double square = 1 / (4 * std::numbers::pi);
  for (std::int64_t m = 0; m < modes; ++m) {
    const auto twice = static_cast<double>(2 * m);
    if (m > 0) square *= (twice + 1) / twice;
    alpha_0_.push_back((m % 2 == 0 ? 1 : -1) * std::sqrt((m == 0 ? 2 : 1) * square * (twice + 3)));
  }
}

void ModeSum::begin(std::span<const Frame> frames) {
  std::vector<Frame> fields;
  // Both components with spin have the same two fields, which are listed in order and once.
  const auto place_of = [&](Frame frame, std::int64_t field) {
    frame.component = field;
    if (fields.empty() || fields.back() < frame) fields.push_back(frame);
    return std::ranges::lower_bound(fields, frame) - fields.begin();
  };
  maps_.clear();
  has_spin_ = false;
  for (const Frame& frame : frames) {
    const Components::Rule rule = components_.rule(frame.component);
    place_of(frame, std::min(rule.even.field, rule.odd.field));
    maps_.push_back({rule, place_of(frame, rule.even.field), place_of(frame, rule.odd.field)});
    has_spin_ = has_spin_ || rule.spin > 0;
  }
  coefficients_.begin(fields);
}

LegendreSum ModeSum::prepare(Worker& worker, std::int64_t own_mode, std::int64_t m) const {
  const std::int64_t stride = coefficients_.stride();
  double* arrays = numbers_of(worker.recurrence);
  const LegendreTerms terms{term_count(lmax_, m), arrays,
                            arrays + stride,      arrays + 2 * stride,
                            arrays + 3 * stride,  arrays + 4 * stride,
                            arrays + 5 * stride};
  legendre_recurrence(m, alpha_0_[m], terms);
  coefficients_.draw(own_mode, m, worker.fields);
  if (has_spin_) worker.spin->begin(m);

  double* weights = numbers_of(worker.weights);
  for (std::int64_t i = 0; const auto& [rule, even, odd] : maps_) {
    Harmonics harmonics = coefficients_.of(even, worker.fields);
    if (rule.spin > 0) {
      const Harmonics scalar{numbers_of(worker.harmonics), stride};
      worker.spin->scalar_harmonics(rule, harmonics, coefficients_.of(odd, worker.fields), scalar);
      harmonics = scalar;
    }
    legendre_weights(terms, harmonics, weights + 4 * stride * i++);
  }
  return {terms, weights, 4 * stride, std::ssize(maps_), numbers_of(worker.sums), 0};
}

// Divides by sin^s θ, or near a pole sums anew.
void ModeSum::finish_spin(Worker& worker, const PairTile& tile, std::complex<double>* modes,
                          std::int64_t mode_stride) const {
  SpinSum& spin = *worker.spin;
  const bool squared = components_.highest_spin() == 2;
  std::int64_t far = tile.pairs.size();
  while (far > 0 && tile.lanes.sine[far - 1] < spin.least_sine()) --far;
  const TileArray& factors = squared ? tile.cosecant_squared : tile.cosecant;
  for (std::int64_t half = 0; half < 2 * std::ssize(maps_); ++half) {
    if (maps_[half / 2].rule.spin == 0) continue;
    for (std::int64_t i = 0; i < far; ++i) modes[half * mode_stride + i] *= factors[i];
  }
  for (std::int64_t i = far; i < tile.pairs.size(); ++i) {
    const RingPair& pair = plan_.ring_pairs[tile.pairs.begin + i];
    spin.move_to(pair.on_pole ? 0 : pair.theta);
    for (std::int64_t map = 0; map < std::ssize(maps_); ++map) {
      const auto& [rule, even, odd] = maps_[map];
      if (rule.spin == 0) continue;
      const auto [north, south] = spin.direct(rule, coefficients_.of(even, worker.fields),
                                              coefficients_.of(odd, worker.fields));
      modes[2 * map * mode_stride + i] = north;
      modes[(2 * map + 1) * mode_stride + i] = south;
    }
  }
}

void ModeSum::sum(const Team& team, int thread, std::int64_t strip, std::int64_t count,
                  std::span<const PairTile> tiles, std::complex<double>* out) {
  const std::int64_t maps = std::ssize(maps_);
  const std::int64_t array = coefficients_.stride() / lane_count;
  Worker& worker = workers_[thread];
  worker.recurrence.resize(6 * array);
  worker.weights.resize(4 * maps * array);
  worker.sums.resize(4 * maps * tile_width / lane_count);
  if (has_spin_ && !worker.spin) {
    worker.spin.emplace(components_, lmax_ - components_.highest_spin());
    worker.harmonics.resize(4 * array);
  }

  const std::int64_t first = strips_[strip] * lane_count;
  worker.powers.clear();
  for (const PairTile& tile : tiles)
    worker.powers.push_back(first <= tile.highest_mode ? tile.sine_power(first) : SinePower{});

  const std::int64_t mode_stride = count * tile_width;
  for (std::int64_t i = 0; i < count; ++i) {
    team.pause(thread);
    LegendreSum sum = prepare(worker, strip * lane_count + i, first + i);
    sum.mode_stride = mode_stride;
    for (std::int64_t t = 0; t < std::ssize(tiles); ++t) {
      std::complex<double>* modes = out + t * 2 * maps * mode_stride + i * tile_width;
      if (first + i <= tiles[t].highest_mode) {
        legendre_sum(sum, tiles[t].lanes, worker.powers[t], modes);
        if (has_spin_) finish_spin(worker, tiles[t], modes, mode_stride);
        continue;
      }
      for (std::int64_t half = 0; half < 2 * maps; ++half)
        std::fill_n(modes + half * mode_stride, tile_width, 0);
    }
  }
}

}  // namespace ringwalk
