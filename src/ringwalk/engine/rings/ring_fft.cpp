#include "ringwalk/engine/rings/ring_fft.hpp"

#include <algorithm>

namespace ringwalk {
namespace {

// To plan a length takes FFTW as long as a hundred transforms. That pays for the length that most
// rings have, if FFTW has code for its factors, and for rings too short for a convolution.
bool worth_a_plan(std::int64_t size, std::int64_t longest) {
  if (size <= 16) return true;
  if (size != longest) return false;
  for (const int prime : {2, 3, 5, 7, 11, 13}) {
    while (size % prime == 0) size /= prime;
  }
  return size == 1;
}

}  // namespace

void RingFft::operator()(std::int64_t size, std::complex<double>* bins, double* pixels,
                         PendingCopy& copy) {
  // To factorise the length takes a sixth of a short ring's time, so a known one is spared that.
  const auto known = splits_.find(size);
  const bool split = known != splits_.end() || SplitFft::suits(size);
  const bool planned = !split && worth_a_plan(size, longest_);

  // Our own routes have a short cut for few bins. Otherwise all must be there.
  std::int64_t last = std::min(size / 2, highest_bin_);
  if (last < size / 2 && (planned || last >= size / (split ? 8 : 4))) {
    std::fill(std::copy_n(bins, last + 1, padded_.data()), &padded_[size / 2 + 1], 0);
    bins = padded_.data();
    last = size / 2;
  }

  if (split) {
    splits_.try_emplace(known, size, size)->second(bins, last, pixels, copy);
  } else if (planned) {
    fftw::Plan& plan = plans_[size];
    if (!plan) {
      plan = fftw::plan([&] {
        return fftw_plan_dft_c2r_1d(static_cast<int>(size), fftw::native(bins), pixels,
                                    FFTW_ESTIMATE);
      });
    }
    fftw_execute_dft_c2r(plan.get(), fftw::native(bins), pixels);
  } else {
    chirp_(size, bins, last, pixels, copy);
  }
}

}  // namespace ringwalk
