// Four FFTs at once, one in each lane of an array of quads, and the convolution built on them.
//
// They work in place and never sort: one side of each transform stays in digit-reversed order.
// FFTW offers no such transform, and takes about twice as long with the sorting and the shuffles.
#pragma once

#include <complex>
#include <cstdint>
#include <span>
#include <vector>

#include "ringwalk/kernels/quad.hpp"
#include "ringwalk/kernels/stream.hpp"

namespace ringwalk {

/// A Cooley–Tukey pass, which joins `radix` transforms of length `span` into one.
struct FftPass {
  int radix;
  std::int64_t span;
  std::vector<std::complex<double>> twiddles;  // exp(2πi jr/length) for j < span, 0 < r < radix

  [[nodiscard]] std::int64_t length() const { return radix * span; }
};

/// x_j = Σ_k z_k exp(2πi jk/M) in each lane, from z in digit-reversed order to x in natural order.
/// Like convolve(), it advances `copy` as it works.
void quad_fft(std::span<const FftPass> passes, Quad* data, PendingCopy& copy);

// The rest treats M quads as one sequence of 4M numbers, and needs M to be a multiple of 4. `turns`
// holds exp(2πi k/4M) for k < M in digit-reversed order.

/// Makes the sequence a_t conj(b_t), for t below 4 × `quads`, and zero from there.
void to_quads(const std::complex<double>* a, const std::complex<double>* b, std::int64_t quads,
              std::span<Quad> sequence);

/// to_t = sequence_t conj(b_t), for t below 4 × `quads`.
void from_quads(const Quad* sequence, const std::complex<double>* b, std::int64_t quads,
                std::complex<double>* to);

/// Makes the `response` with which convolve() applies these 4M weights.
void quad_response(std::span<const FftPass> passes, const Quad* turns,
                   const std::complex<double>* weights, Quad* response);

/// The cyclic convolution of a sequence with the weights.
void convolve(std::span<const FftPass> passes, const Quad* turns, const Quad* response,
              Quad* sequence, PendingCopy& copy);

}  // namespace ringwalk
