#include "ringwalk/sources/harmonic/coefficients.hpp"

#include <algorithm>
#include <cmath>

namespace ringwalk {
namespace {

// Noise comes in runs of lane_count terms.
std::int64_t run_count(std::int64_t lmax, std::int64_t m) {
  return divide_up(term_count(lmax, m), lane_count);
}

}  // namespace

Coefficients::Part Coefficients::part_of(const BandPart& band) {
  Part part{band.lmax(), band.factor ? band.factor->layer_stride : 0};
  const auto add = [&](std::int64_t row, std::int64_t column, auto&& deviation) {
    part.rows.resize(row + 1);
    Entry& entry = part.rows[row].emplace_back(Entry{column, {}});
    for (auto& deviations : entry.deviations) deviations.resize(part.lmax / 2 + 2 * lane_count);
    for (std::int64_t l = 0; l <= part.lmax; ++l) entry.deviations[l % 2][l / 2] = deviation(l);
  };
  if (!band.factor) {
    add(band.field, band.field, [&](std::int64_t l) { return std::sqrt(band.power[l] / 2); });
    return part;
  }
  for (std::int64_t row = 0; row < std::ssize(band.factor->rows); ++row) {
    for (const BandFactor::Entry& entry : band.factor->rows[row])
      add(row, entry.column, [&](std::int64_t l) { return entry.deviations[l]; });
  }
  return part;
}

Coefficients::Coefficients(std::uint64_t seed, std::span<const BandPart> parts, Progression strips,
                           std::int64_t modes, std::int64_t lmax, AncestorBudget& budget)
    // An odd multiple keeps the arrays from meeting in the cache.
    : lmax_(lmax), stride_(((run_count(lmax, 0) + 2) | 1) * lane_count) {
  std::vector<const BandPart*> order;
  for (const BandPart& band : parts) order.push_back(&band);
  std::ranges::stable_sort(order, std::greater{}, &BandPart::lmax);
  for (const BandPart* band : order) {
    Part& part = parts_.emplace_back(part_of(*band));
    for (std::int64_t i = 0; i < strips.count * lane_count; ++i) {
      const std::int64_t m = strips[i / lane_count] * lane_count + i % lane_count;
      part.first_cells.push_back(part.first_cells.back() +
                                 (m < modes ? 2 * run_count(part.lmax, m) : 0));
    }
    noises_.emplace_back(seed, band->noise, part.first_cells.back(), budget);
  }
}

void Coefficients::begin(std::span<const Frame> fields) {
  fields_ = std::ssize(fields);
  for (std::size_t p = 0; p < parts_.size(); ++p) {
    Part& part = parts_[p];
    const auto source_of = [&](const Link& link) {
      Frame source = fields[link.field];
      if (part.layer_stride > 0) source.layer = link.entry->column / part.layer_stride;
      source.component = link.entry->column - source.layer * part.layer_stride;
      return source;
    };
    part.links.clear();
    std::vector<Frame> sources;
    for (std::int64_t field = 0; field < fields_; ++field) {
      const std::int64_t row = fields[field].layer * part.layer_stride + fields[field].component;
      if (row >= std::ssize(part.rows)) continue;
      for (const Entry& entry : part.rows[row])
        sources.push_back(source_of(part.links.emplace_back(Link{field, 0, &entry})));
    }
    std::ranges::sort(sources);
    sources.erase(std::unique(sources.begin(), sources.end()), sources.end());
    for (Link& link : part.links)
      link.source = std::ranges::lower_bound(sources, source_of(link)) - sources.begin();
    noises_[p].begin(sources);
  }
}

void Coefficients::end() {
  for (Noise& noise : noises_) noise.end();
}

void Coefficients::draw(std::int64_t own_mode, std::int64_t m, Scratch& scratch) const {
  scratch.values.resize(4 * fields_ * stride_ / lane_count);
  for (std::int64_t array = 0; array < 4 * fields_; ++array)
    std::fill_n(numbers_of(scratch.values) + array * stride_, run_count(lmax_, m) * lane_count + 1,
                0);

  for (std::size_t p = 0; p < parts_.size(); ++p) {
    const Part& part = parts_[p];
    const std::int64_t at_once = divide_up(noises_[p].places_per_draw(), 2);
    for (Range runs; runs.end < run_count(part.lmax, m);) {
      runs = {runs.end, std::min(runs.end + at_once, run_count(part.lmax, m))};
      scratch.places.resize(2 * runs.size());
      for (std::int64_t i = 0; i < 2 * runs.size(); ++i) {
        scratch.places[i] = {static_cast<std::uint32_t>((runs.begin + i / 2) * lane_count),
                             static_cast<std::uint32_t>(2 * m + i % 2)};
      }
      const ComplexLanes* w = noises_[p].draw(
          scratch.places, part.first_cells[own_mode] + 2 * runs.begin, scratch.noise);
      const std::int64_t k = runs.begin * lane_count;
      for (const auto& [field, source, entry] : part.links) {
        draw_harmonics(w + source * 2 * runs.size(),
                       {&entry->deviations[m % 2][m / 2 + k],
                        &entry->deviations[(m + 1) % 2][(m + 1) / 2 + k]},
                       runs.size(), {of(field, scratch).values + k, stride_});
      }
    }
  }
}

}  // namespace ringwalk
