#include "ringwalk/parallel/cost.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "ringwalk/kernels/lanes.hpp"
#include "ringwalk/parallel/decomposition.hpp"

namespace ringwalk {
namespace {

// In nanoseconds and bytes, as measured on one machine. Only their rough ratios matter.
constexpr double fft_per_pixel = 2;
constexpr double reduced_fft_per_pixel = 4.5;
constexpr double chirps_per_pixel = 2;  // of a reduced grid, once for a batch
constexpr double block_overhead = 1500;
constexpr double thread_meeting = 5000;

constexpr double per_byte_beyond_core_cache = 0.03;
constexpr double per_byte_beyond_shared_cache = 0.12;
constexpr double in_order = 0.3;  // the share of those prices for arrays that are read in order
// Other programs and virtual machines use the shared cache too, and the system does not say so.
constexpr double most_cache_per_thread = 8e6;

struct Link {
  double per_message;
  double per_byte;
};
constexpr Link within_node{3000, 0.15};  // with the gathering of each row
constexpr Link between_nodes{20'000, 1};

constexpr double short_write_per_pixel = 8;
constexpr double seconds_between_interruptions = 1200;
// The model is rough, so twice the batch or twice the memory must promise to save so much.
constexpr double gain_worth_twice_the_batch = 0.01;
constexpr double gain_worth_twice_the_memory = 0.05;
constexpr double trifling_bytes = 0x1p24;
// For blocks and states: a rank alone may take the first, and more ranks less each.
constexpr double most_working_bytes = 0.75 * 0x1p30;
constexpr double ample_working_bytes = 0x1p28;

// The price of passing a byte through arrays of this size.
double per_byte_through(const Machine& machine, double bytes) {
  const auto missed = [&](double cache) { return std::max(1 - cache / std::max(bytes, 1.0), 0.0); };
  const double own = machine.threads * machine.core_cache_bytes / 2;  // tables take the rest
  const double shared = std::min(machine.shared_cache_bytes / machine.ranks_per_node,
                                 machine.threads * most_cache_per_thread);
  return per_byte_beyond_core_cache * missed(own) +
         per_byte_beyond_shared_cache * missed(own + shared);
}

double block_bytes(const Decomposition& layout) {
  return 16.0 * static_cast<double>(layout.message_size() * layout.group_size);
}

// Ranks are taken to fill one node after another.
double transpose_time(const Machine& machine, const Decomposition& layout) {
  const int size = layout.group_size;
  const int near = machine.ranks_per_node == machine.ranks
                       ? size
                       : (size > machine.ranks_per_node ? machine.ranks_per_node
                                                        : std::gcd(size, machine.ranks_per_node));
  const auto time = [&](const Link& link) {
    return link.per_message + link.per_byte * block_bytes(layout) / size;
  };
  return (near - 1) * time(within_node) + (size - near) * time(between_nodes);
}

}  // namespace

SourceCost& SourceCost::operator+=(const SourceCost& other) {
  for (const auto term :
       {&SourceCost::per_map, &SourceCost::per_batch, &SourceCost::per_block,
        &SourceCost::per_block_and_map, &SourceCost::per_split_batch, &SourceCost::per_split_block,
        &SourceCost::table_bytes, &SourceCost::state_bytes, &SourceCost::scratch_bytes,
        &SourceCost::pair_bytes}) {
    this->*term += other.*term;
  }
  pair_grain = std::lcm(pair_grain, other.pair_grain);
  uneven = uneven || other.uneven;
  return *this;
}

double block_seconds(const Workload& work, const Machine& machine, const Decomposition& layout) {
  const SourceCost& source = work.sources;
  const auto batch = static_cast<double>(layout.batch_size);
  const auto blocks = static_cast<double>(layout.blocks);
  // The busiest member sets the pace, in each stage.
  const double of_strips = static_cast<double>(layout.modes_per_member) /
                           static_cast<double>(layout.strips * lane_count);
  const double of_rows = static_cast<double>(layout.rows_per_member) /
                         (2 * batch * static_cast<double>(layout.pairs_per_block));

  const double split = layout.batch_size % (work.layers * work.components) == 0
                           ? 0
                           : source.per_split_batch / blocks + source.per_split_block;
  const double modes = (batch * source.per_map + source.per_batch) / blocks + source.per_block +
                       batch * source.per_block_and_map + split;
  const double rings =
      work.pixels / blocks *
      (work.rectangular ? batch * fft_per_pixel : batch * reduced_fft_per_pixel + chirps_per_pixel);
  const double states = of_strips * batch * source.state_bytes;
  const double pair_tables = static_cast<double>(layout.pairs_per_block) * source.pair_bytes;
  const double passes = (work.source_count + 1) / 2.0;  // each source's, and the FFT's
  const double memory = (passes * block_bytes(layout) + in_order * states) *
                            per_byte_through(machine, block_bytes(layout) + states) +
                        in_order * of_strips * static_cast<double>(layout.strips) * pair_tables *
                            per_byte_through(machine, pair_tables);
  return 1e-9 * ((of_strips * modes + of_rows * rings + memory) / machine.threads + block_overhead +
                 (machine.threads > 1 ? 2 * thread_meeting : 0) + transpose_time(machine, layout));
}

double working_bytes(const Workload& work, const Machine& machine, const Decomposition& layout) {
  const auto batch = static_cast<double>(layout.batch_size);
  return (layout.group_size > 1 ? 2 : 1) * block_bytes(layout) +
         batch * (work.sources.state_bytes / layout.group_size +
                  machine.threads * work.sources.scratch_bytes);
}

double run_seconds(const Workload& work, const Machine& machine, const Decomposition& layout) {
  const auto batch_seconds = [&](std::int64_t maps) {
    Decomposition batch = layout;
    batch.batch_size = maps;
    batch.rows_per_member = divide_up(2 * layout.pairs_per_block * maps, layout.group_size);
    return static_cast<double>(layout.blocks) * block_seconds(work, machine, batch);
  };
  const std::int64_t maps = divide_up(work.maps, layout.groups);
  const std::int64_t whole = maps / layout.batch_size;
  const std::int64_t rest = maps % layout.batch_size;
  return static_cast<double>(whole) * batch_seconds(layout.batch_size) +
         (rest > 0 ? batch_seconds(rest) : 0);
}

double expected_seconds(const Workload& work, const Machine& machine, const Decomposition& layout) {
  double seconds = run_seconds(work, machine, layout);

  // A member's rings of one block are cut off from those of the next by the other members'.
  const std::int64_t run = work.rectangular
                               ? std::min(layout.pairs_per_block, layout.rows_per_member)
                               : layout.pairs_per_block / layout.group_size;
  const double ring = work.pixels / static_cast<double>(2 * work.pairs);
  if (layout.group_size > 1 &&
      static_cast<double>(run) * ring < 2.0 * static_cast<double>(work.piece_pixels)) {
    seconds +=
        1e-9 * short_write_per_pixel * work.pixels * static_cast<double>(work.maps) / machine.ranks;
  }

  // The maps of a batch finish together, so an interruption loses half a batch.
  const double batch_seconds =
      static_cast<double>(layout.blocks) * block_seconds(work, machine, layout);
  seconds *= 1 + batch_seconds / 2 / seconds_between_interruptions;

  const double bytes = working_bytes(work, machine, layout);
  seconds *= std::pow(1 + gain_worth_twice_the_batch, std::log2(layout.batch_size)) *
             std::pow(1 + gain_worth_twice_the_memory, std::log2(1 + bytes / trifling_bytes));

  // To overdraw is the last resort.
  const double overdraft = std::max(
      bytes / std::max(most_working_bytes / machine.ranks, ample_working_bytes),
      (bytes + work.sources.table_bytes / layout.group_size) / (machine.bytes_per_rank / 2));
  return overdraft > 1 ? 100 * overdraft * seconds : seconds;
}

}  // namespace ringwalk
