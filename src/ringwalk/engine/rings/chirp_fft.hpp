// The transform of rings of any length.
#pragma once

#include <complex>
#include <cstdint>
#include <map>
#include <vector>

#include "ringwalk/engine/rings/quad_plan.hpp"
#include "ringwalk/engine/rings/roots_of_unity.hpp"

namespace ringwalk {

/// A reduced grid has thousands of lengths, most with a large prime factor. Bluestein's algorithm
/// turns any of them into a convolution, for which a few lengths serve. It is shorter where few
/// bins are in use. The tables of the latest ring are kept, and cost about as much as a transform.
class ChirpFft {
 public:
  /// As RingFft, from bins 0 to `last`, which is size/2 or else below size/4. The size is over 8.
  void operator()(std::int64_t size, const std::complex<double>* bins, std::int64_t last,
                  double* pixels, PendingCopy& copy);

 private:
  struct Convolution {
    explicit Convolution(std::int64_t quads);
    QuadPlan plan;
    std::vector<Quad> turns;
  };

  // Σ_k z_k exp(2πi jk/period) for j < period, over −below ≤ k ≤ above.
  struct Sum {
    std::int64_t period = 0;
    std::int64_t below = 0;
    std::int64_t above = 0;
    bool operator==(const Sum&) const = default;

    // The quads before the first result, which the convolution wraps around.
    [[nodiscard]] std::int64_t lead() const { return (below + above + 3) / 4; }
    // The place of k = 0 in the chirp.
    [[nodiscard]] std::int64_t origin() const { return 4 * lead() - below; }
  };

  void prepare(const Sum& sum);
  std::complex<double>* terms() { return &terms_[1 + sum_.below]; }
  void add_terms(std::complex<double>* results, PendingCopy& copy);

  std::map<std::int64_t, Convolution> convolutions_;
  const Convolution* convolution_ = nullptr;
  Sum sum_;
  RootsOfUnity roots_;
  std::vector<std::complex<double>> chirp_;  // exp(−iπk²/period)
  std::vector<Quad> response_;
  std::vector<std::complex<double>> terms_;
  std::vector<Quad> sequence_;
};

}  // namespace ringwalk
