// From noise to the a_lm of one mode, for a batch of fields.
#pragma once

#include <array>
#include <cstdint>
#include <deque>
#include <span>
#include <vector>

#include "ringwalk/kernels/legendre_terms.hpp"
#include "ringwalk/sources/noise/noise.hpp"

namespace ringwalk {

/// A term is a pair of degrees, m + 2k and m + 2k + 1.
constexpr std::int64_t term_count(std::int64_t lmax, std::int64_t m) {
  return m > lmax ? 0 : (lmax - m) / 2 + 1;
}

inline double* numbers_of(std::vector<Lanes>& array) {
  return reinterpret_cast<double*>(array.data());
}

/// They come out as a_lm/√2 for m = 0, where only the real part counts.
class Coefficients {
 public:
  /// One thread's working memory.
  struct Scratch {
    std::vector<Lanes> values;
    std::vector<Place> places;
    Noise::Scratch noise;
  };

  /// The parts add. It serves the modes of these strips that are below `modes`, and pads their a_lm
  /// with zeros up to `lmax`.
  Coefficients(std::uint64_t seed, std::span<const BandPart> parts, Progression strips,
               std::int64_t modes, std::int64_t lmax, AncestorBudget& budget);

  /// Of the arrays over k.
  [[nodiscard]] std::int64_t stride() const { return stride_; }

  /// Starts on a batch of distinct frames, in rising order. A frame's component stands for a field:
  /// T, E or B, or ψ or χ.
  void begin(std::span<const Frame> fields);
  void end();

  /// Draws the mode m, which is the strips' number `own_mode`.
  void draw(std::int64_t own_mode, std::int64_t m, Scratch& scratch) const;
  /// What that gave for one of the fields.
  [[nodiscard]] Harmonics of(std::int64_t field, Scratch& scratch) const {
    return {numbers_of(scratch.values) + 4 * field * stride_, stride_};
  }

 private:
  // An entry of a part's factor, for the even and for the odd degrees, and zeros after them.
  struct Entry {
    std::int64_t column;
    std::array<std::vector<double>, 2> deviations;
  };
  // In a batch, a field gets an entry times the normals of one of the noise's frames.
  struct Link {
    std::int64_t field;
    std::int64_t source;
    const Entry* entry;
  };
  struct Part {
    std::int64_t lmax;
    std::int64_t layer_stride;  // of its rows
    std::vector<std::vector<Entry>> rows{};
    std::vector<std::int64_t> first_cells{0};  // of the noise, for each of the rank's modes
    std::vector<Link> links{};
  };

  static Part part_of(const BandPart& band);

  std::int64_t lmax_;
  std::int64_t stride_;
  std::int64_t fields_ = 0;
  std::vector<Part> parts_;  // the longest first
  std::deque<Noise> noises_;
};

}  // namespace ringwalk
