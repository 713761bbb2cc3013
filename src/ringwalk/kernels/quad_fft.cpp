#include "ringwalk/kernels/quad_fft.hpp"

#include "ringwalk/kernels/quad_math.hpp"
#include "ringwalk/kernels/stream_line.hpp"

HWY_BEFORE_NAMESPACE();
namespace ringwalk::HWY_NAMESPACE {

using Passes = std::span<const FftPass>;

// A pass joins short transforms, or splits a long one by the transpose of the same operations.
enum class Way { join, split };

template <Way way, int radix, bool twiddled>
HWY_NOINLINE void butterflies(const FftPass& pass, Quad* data, std::int64_t count,
                              PendingCopy& pending) {
  PendingCopy copy = pending;  // in registers
  const std::int64_t span = twiddled ? pass.span : 1;
  const std::complex<double>* twiddles = pass.twiddles.data();
  for (Quad* block = data; block < data + count; block += radix * span) {
    const std::complex<double>* w = twiddles;
    for (Quad* at = block; at < block + span; ++at, w += radix - 1) {
      std::array<Held, radix> x;
#pragma GCC unroll 8
      for (int r = 0; r < radix; ++r) {
        x[r] = hold(at[r * span]);
        if (twiddled && way == Way::join && r > 0) x[r] = turned(x[r], w[r - 1]);
      }
      butterfly(x);
      if (twiddled && (at - block) % 2 == 0) stream_line(copy);  // as fast as memory takes it
#pragma GCC unroll 8
      for (int r = 0; r < radix; ++r) {
        if (twiddled && way == Way::split && r > 0) x[r] = turned(x[r], w[r - 1]);
        store(x[r], at[r * span]);
      }
    }
  }
  pending = copy;
}

// Radices 2 and 8 come only first, where all twiddles are 1.
template <Way way>
void run_pass(const FftPass& pass, Quad* data, std::int64_t count, PendingCopy& copy) {
  switch (pass.radix) {
    case 2: return butterflies<Way::join, 2, false>(pass, data, count, copy);
    case 3: return butterflies<way, 3, true>(pass, data, count, copy);
    case 4:
      return pass.span == 1 ? butterflies<Way::join, 4, false>(pass, data, count, copy)
                            : butterflies<way, 4, true>(pass, data, count, copy);
    case 5: return butterflies<way, 5, true>(pass, data, count, copy);
    default: return butterflies<Way::join, 8, false>(pass, data, count, copy);
  }
}

// Splits if asked, calls between(first quad, count), then joins if asked. It goes depth first, so
// that all but the longest passes work in the L1 cache.
template <bool splits, bool joins, class Between>
void descend(Passes passes, Quad* data, std::int64_t first, PendingCopy& copy,
             const Between& between) {
  constexpr std::int64_t cached_quads = 400;
  const std::int64_t count = passes.back().length();
  const std::size_t deeper = count > cached_quads ? passes.size() - 1 : 0;
  for (std::size_t i = passes.size(); splits && i > deeper; --i) {
    run_pass<Way::split>(passes[i - 1], data + first, count, copy);
  }
  if (deeper == 0) {
    between(first, count);
  } else {
    for (std::int64_t part = first; part < first + count; part += passes.back().span) {
      descend<splits, joins>(passes.first(deeper), data, part, copy, between);
    }
  }
  for (std::size_t i = deeper; joins && i < passes.size(); ++i) {
    run_pass<Way::join>(passes[i], data + first, count, copy);
  }
}

void quad_fft_kernel(Passes passes, Quad* data, PendingCopy& copy) {
  descend<false, true>(passes, data, 0, copy, [](std::int64_t, std::int64_t) {});
}

// The quads of a sequence hold their numbers in the order 0, 2, 1, 3, which the cheapest shuffles
// give.
HWY_INLINE Quad load_quad(const std::complex<double>* from) {
  const Four a = load_two(from);
  const Four b = load_two(from + 2);
  return {pick<0, 4, 2, 6>(a, b), pick<1, 5, 3, 7>(a, b)};
}

void to_quads_kernel(const std::complex<double>* a, const std::complex<double>* b,
                     std::int64_t quads, std::span<Quad> sequence) {
  for (std::int64_t i = 0; i < quads; ++i) {
    store(load_quad(a + 4 * i) * conj(load_quad(b + 4 * i)), sequence[i]);
  }
  for (Quad& rest : sequence.subspan(quads)) store(Quad{}, rest);
}

// convolve() leaves the conjugate, as it inverts by a second transform of the same sign.
void from_quads_kernel(const Quad* sequence, const std::complex<double>* b, std::int64_t quads,
                       std::complex<double>* to) {
  for (std::int64_t i = 0; i < quads; ++i) {
    const Quad z = conj(sequence[i] * load_quad(b + 4 * i));
    store_two(pick<0, 4, 2, 6>(z.re, z.im), to + 4 * i);
    store_two(pick<1, 5, 3, 7>(z.re, z.im), to + 4 * i + 2);
  }
}

HWY_INLINE void transpose(Four& a, Four& b, Four& c, Four& e) {
  const Four ab_even = pick<0, 4, 2, 6>(a, b);
  const Four ab_odd = pick<1, 5, 3, 7>(a, b);
  const Four ce_even = pick<0, 4, 2, 6>(c, e);
  const Four ce_odd = pick<1, 5, 3, 7>(c, e);
  a = pick<0, 1, 4, 5>(ab_even, ce_even);
  b = pick<0, 1, 4, 5>(ab_odd, ce_odd);
  c = pick<2, 3, 6, 7>(ab_even, ce_even);
  e = pick<2, 3, 6, 7>(ab_odd, ce_odd);
}

HWY_INLINE std::array<Quad, 4> transposed(Quad a, Quad b, Quad c, Quad e) {
  transpose(a.re, b.re, c.re, e.re);
  transpose(a.im, b.im, c.im, e.im);
  return {a, b, c, e};
}

// The last pass of the transform of a sequence, which joins its lanes, for four quads at a time.
HWY_INLINE std::array<Quad, 4> join_lanes(const Quad* at, const Quad& w) {
  std::array x = transposed(load(at[0]), load(at[1]), load(at[2]), load(at[3]));
  x = {x[0], x[2] * w, x[1] * (w * w), x[3] * (w * w * w)};
  butterfly(x);
  return x;
}

HWY_INLINE std::array<Quad, 4> split_lanes(const Quad* at, const Quad& w) {
  std::array x{load(at[0]), load(at[1]), load(at[2]), load(at[3])};
  butterfly(x);
  return transposed(x[0], x[2] * (w * w), x[1] * w, x[3] * (w * w * w));
}

HWY_INLINE void store_quads(const std::array<Quad, 4>& x, Quad* at) {
#pragma GCC unroll 4
  for (int r = 0; r < 4; ++r) store(x[r], at[r]);
}

void quad_response_kernel(Passes passes, const Quad* turns, const std::complex<double>* weights,
                          Quad* response) {
  const std::int64_t quads = passes.back().length();
  const double scale = 1 / static_cast<double>(4 * quads);
  for (std::int64_t i = 0; i < quads; ++i) store(scale * load_quad(weights + 4 * i), response[i]);
  const auto last_pass = [=](std::int64_t first, std::int64_t count) HWY_ATTR {
    for (std::int64_t i = first; i < first + count; i += 4) {
      store_quads(join_lanes(response + i, turns[i / 4]), response + i);
    }
  };
  PendingCopy none;
  descend<true, false>(passes, response, 0, none, last_pass);
}

void convolve_kernel(Passes passes, const Quad* turns, const Quad* response, Quad* sequence,
                     PendingCopy& copy) {
  const auto multiply = [=](std::int64_t first, std::int64_t count) HWY_ATTR {
    // As one loop, the chain of dependent operations would be too long for the processor to
    // overlap.
    for (std::int64_t i = first; i < first + count; i += 4) {
      std::array x = join_lanes(sequence + i, turns[i / 4]);
#pragma GCC unroll 4
      for (int r = 0; r < 4; ++r) store(conj(x[r] * response[i + r]), sequence[i + r]);
    }
    for (std::int64_t i = first; i < first + count; i += 4) {
      store_quads(split_lanes(sequence + i, turns[i / 4]), sequence + i);
    }
  };
  descend<true, true>(passes, sequence, 0, copy, multiply);
}

}  // namespace ringwalk::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace ringwalk {

HWY_EXPORT(quad_fft_kernel);
HWY_EXPORT(to_quads_kernel);
HWY_EXPORT(from_quads_kernel);
HWY_EXPORT(quad_response_kernel);
HWY_EXPORT(convolve_kernel);

void quad_fft(std::span<const FftPass> passes, Quad* data, PendingCopy& copy) {
  HWY_DYNAMIC_DISPATCH(quad_fft_kernel)(passes, data, copy);
}

void to_quads(const std::complex<double>* a, const std::complex<double>* b, std::int64_t quads,
              std::span<Quad> sequence) {
  HWY_DYNAMIC_DISPATCH(to_quads_kernel)(a, b, quads, sequence);
}

void from_quads(const Quad* sequence, const std::complex<double>* b, std::int64_t quads,
                std::complex<double>* to) {
  HWY_DYNAMIC_DISPATCH(from_quads_kernel)(sequence, b, quads, to);
}

void quad_response(std::span<const FftPass> passes, const Quad* turns,
                   const std::complex<double>* weights, Quad* response) {
  HWY_DYNAMIC_DISPATCH(quad_response_kernel)(passes, turns, weights, response);
}

void convolve(std::span<const FftPass> passes, const Quad* turns, const Quad* response,
              Quad* sequence, PendingCopy& copy) {
  HWY_DYNAMIC_DISPATCH(convolve_kernel)(passes, turns, response, sequence, copy);
}

}  // namespace ringwalk
#endif
