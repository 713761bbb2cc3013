// Writes the bits of noise version 2 without end, in the order in which walks on 4096 rings use
// them. The argument is the number of maps in a batch.
#include <cstdio>
#include <string>

#include "kernels/quick_words.hpp"

namespace {

using namespace ringwalk;

constexpr std::uint32_t modes = 4096;
constexpr std::int64_t steps = 2048;
constexpr std::int64_t pairs_per_block = 8;
constexpr std::int64_t steps_at_once = 4;

bool write_step(std::uint32_t first_mode, std::int64_t step, std::uint64_t sample) {
  std::array<std::array<std::uint32_t, 4>, lane_count> words{};
  auto* next = words.data();
  for (const NoiseUse side : {NoiseUse::north, NoiseUse::south}) {
    for (std::uint32_t lane = 0; lane < lane_count; lane += 2)
      *next++ = test::quick_words(0, {first_mode, stream_of(side, step), sample}, lane);
  }
  return std::fwrite(words.data(), sizeof(words), 1, stdout) == 1;
}

bool write_block(std::int64_t first_step, std::uint64_t first_sample, std::uint64_t batch) {
  for (std::uint32_t mode = 0; mode < modes; mode += lane_count) {
    for (std::int64_t run = first_step; run < first_step + pairs_per_block; run += steps_at_once) {
      for (std::uint64_t sample = first_sample; sample < first_sample + batch; ++sample) {
        for (std::int64_t step = run; step < run + steps_at_once; ++step) {
          if (!write_step(mode, step, sample)) return false;
        }
      }
    }
  }
  return true;
}

}  // namespace

int main(int count, char** arguments) {
  const std::uint64_t batch = count > 1 ? std::stoul(arguments[1]) : 1;
  for (std::uint64_t sample = 0;; sample += batch) {
    for (std::int64_t step = 0; step < steps; step += pairs_per_block) {
      if (!write_block(step, sample, batch)) return 0;
    }
  }
}
