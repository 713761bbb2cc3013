#include "ringwalk/engine/rings/chirp_fft.hpp"

#include <algorithm>

#include "ringwalk/kernels/pixel_pairs.hpp"
#include "ringwalk/range.hpp"

namespace ringwalk {
namespace {

// The least of 8, 9, 10, 12 or 15 times a power of two that has room: 6% more on average.
std::int64_t convolution_quads(std::int64_t needed) {
  for (std::int64_t power = 1;; power *= 2) {
    for (const std::int64_t factor : {8, 9, 10, 12, 15}) {
      if (factor * power >= needed && factor * power % 4 == 0) return factor * power;
    }
  }
}

template <class T>
void make_room(std::vector<T>& values, std::int64_t size) {
  if (std::ssize(values) < size) values.resize(size);
}

}  // namespace

ChirpFft::Convolution::Convolution(std::int64_t quads) : plan(quads), turns(quads / 4) {
  RootsOfUnity table;
  const std::complex<double>* roots = table(4 * quads, quads);
  for (std::int64_t k = 0; k < quads; ++k) {
    const std::int32_t place = plan.places[k];
    turns[place / 4].re[place % 4] = roots[k].real();
    turns[place / 4].im[place % 4] = roots[k].imag();
  }
}

// As 2jk = j² + k² − (j−k)², the sum is a convolution with exp(−iπk²/n), between two products with
// the conjugate of that chirp.
void ChirpFft::prepare(const Sum& sum) {
  if (sum == sum_) return;
  sum_ = {};  // in case memory runs out
  const std::int64_t n = sum.period;
  const std::int64_t quads = convolution_quads(sum.lead() + divide_up(n, 4));
  convolution_ = &convolutions_.try_emplace(quads, quads).first->second;
  make_room(chirp_, 4 * quads + 8);
  make_room(terms_, n + 8);
  make_room(response_, quads);
  make_room(sequence_, quads);

  // The chirp is even, and k → n − k multiplies it by (−1)^n.
  const std::complex<double>* roots = roots_(2 * n, 2 * n);
  std::complex<double>* chirp = &chirp_[sum.origin()];
  const double sign = n % 2 == 0 ? 1 : -1;
  for (std::int64_t k = 0, square = 0; k <= n / 2; ++k) {
    chirp[k] = std::conj(roots[square]);
    chirp[n - k] = sign * std::conj(roots[square]);
    square += 2 * k + 1;
    if (square >= 2 * n) square -= 2 * n;
  }
  for (std::int64_t k = 1; k < sum.below; ++k) chirp[n + k] = sign * chirp[k];
  for (std::int64_t k = 1; k <= sum.origin(); ++k) chirp[-k] = chirp[k];
  // No result needs the rest, but what an earlier ring left there would change the rounding.
  std::fill(chirp + n + sum.below, chirp_.data() + 4 * quads + 8, 0);

  quad_response(convolution_->plan.passes, convolution_->turns.data(), chirp_.data(),
                response_.data());
  sum_ = sum;
}

void ChirpFft::add_terms(std::complex<double>* results, PendingCopy& copy) {
  const std::int64_t filled = (sum_.below + sum_.above) / 4 + 1;
  const std::complex<double>* chirp = &chirp_[sum_.origin()];
  std::fill_n(terms() + sum_.above + 1, 3, 0);
  to_quads(terms() - sum_.below, chirp - sum_.below, filled,
           {sequence_.data(), convolution_->plan.places.size()});
  convolve(convolution_->plan.passes, convolution_->turns.data(), response_.data(),
           sequence_.data(), copy);
  from_quads(&sequence_[sum_.lead()], chirp, divide_up(sum_.period, 4), results);
}

void ChirpFft::operator()(std::int64_t size, const std::complex<double>* bins, std::int64_t last,
                          double* pixels, PendingCopy& copy) {
  if (size % 2 != 0) {
    // Twice the real part of the sum over the bins that are given.
    prepare({size, 0, last});
    std::copy_n(bins, last + 1, terms());
    terms()[0] /= 2;
    add_terms(terms(), copy);
    for (std::int64_t j = 0; j < size; ++j) pixels[j] = 2 * terms()[j].real();
    return;
  }
  const std::int64_t n = size / 2;
  const std::int64_t reach = std::min(last, n / 2);
  prepare({n, reach, reach});
  pair_spectrum(n, bins, last, roots_(size, size), terms());
  if (2 * reach == n) terms()[-reach] = 0;  // the same term as the last
  add_terms(reinterpret_cast<std::complex<double>*>(pixels), copy);
}

}  // namespace ringwalk
