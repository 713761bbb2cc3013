// The harmonic sum of one strip of modes: from their a_lm to g_m(θ).
#pragma once

#include <complex>
#include <cstdint>
#include <optional>
#include <span>
#include <vector>

#include "ringwalk/sources/harmonic/coefficients.hpp"
#include "ringwalk/sources/harmonic/spin_sum.hpp"
#include "ringwalk/sources/harmonic/tiles.hpp"
#include "ringwalk/sources/source.hpp"

namespace ringwalk {

/// No a_lm is ever stored: each call draws a mode's anew, which costs as much as 50 ring pairs of
/// it.
class ModeSum {
 public:
  /// The parts add in a_lm, and only the modes below `modes` are made.
  ModeSum(const SourceSetting& setting, std::span<const BandPart> parts, std::int64_t modes);

  /// Of the scalar sums, which a spin takes beyond the band limit.
  [[nodiscard]] std::int64_t lmax() const { return lmax_; }
  /// Those of the rank's strips that hold any of its modes.
  [[nodiscard]] Progression strips() const { return strips_; }

  void begin(std::span<const Frame> frames);
  void end() { coefficients_.end(); }

  /// Writes the first `count` modes of a strip as (tile, map, hemisphere, mode, ring pair of the
  /// tile).
  void sum(const Team& team, int thread, std::int64_t strip, std::int64_t count,
           std::span<const PairTile> tiles, std::complex<double>* out);

 private:
  // A map of the batch, and the places of its rule's fields among the coefficients.
  struct Map {
    Components::Rule rule;
    std::int64_t even;
    std::int64_t odd;
  };
  struct alignas(64) Worker {
    Coefficients::Scratch fields;
    std::optional<SpinSum> spin;
    std::vector<Lanes> recurrence;
    std::vector<Lanes> harmonics;  // of one map with spin
    std::vector<Lanes> weights;
    std::vector<Lanes> sums;
    std::vector<SinePower> powers;
  };

  LegendreSum prepare(Worker& worker, std::int64_t own_mode, std::int64_t m) const;
  void finish_spin(Worker& worker, const PairTile& tile, std::complex<double>* modes,
                   std::int64_t mode_stride) const;

  const RingPlan& plan_;
  Components components_;
  std::int64_t lmax_;
  Progression strips_;
  Coefficients coefficients_;
  std::vector<Map> maps_;
  bool has_spin_ = false;        // in this batch
  std::vector<double> alpha_0_;  // for each m
  std::vector<Worker> workers_;
};

}  // namespace ringwalk
