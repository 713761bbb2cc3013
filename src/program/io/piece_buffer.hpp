// Gathers rings that arrive in any order into large pieces of a file.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <unordered_map>
#include <vector>

#include "ringwalk/range.hpp"

namespace ringwalk {

/// Values wait in pages, by their place in the file, so that a run of neighbours can grow
/// at either end and join another without moving. A run is ripe once it would make a whole piece.
/// Places and sizes count values, not bytes.
class PieceBuffer {
 public:
  /// No write should be smaller.
  static constexpr std::int64_t piece_bytes = 1 << 20;

  /// Takes the values of some places, as float or double. It must not throw.
  using Write = std::function<void(Range places, const char* bytes)>;

  /// Runs that are few and many pieces long get pages of a whole piece. Each is written when it is
  /// full, straight from where it lies, which saves a copy.
  enum class Runs { any, few_and_long };

  /// `width` is the bytes of a stored value: 4 or 8.
  PieceBuffer(std::int64_t width, Runs runs, Write write);

  /// The memory that it comes to use, for `total` bytes of which `unripe` are in short runs at
  /// once.
  static std::int64_t memory_bytes(std::int64_t total, std::int64_t unripe);

  /// No place may come twice, and `values` may be as long as the longest ring that a grid can have.
  void add(std::int64_t place, std::span<const double> values);
  /// In place of add(): where the caller may put these values itself, before its next call. It is
  /// null unless they are stored as doubles, in one large page.
  double* room_for(Range places);
  /// Writes all that is waiting.
  void flush();

  /// If so, the ends of runs wait until the next flush().
  [[nodiscard]] bool has_large_pages() const { return large_pages_; }

 private:
  struct Run {
    Range places;
    std::int64_t grown;  // when it last grew, by the count of rings
  };
  struct Page {
    std::vector<char> bytes;
    std::int64_t held = 0;
  };

  void for_each_page(Range places, auto&& work) const;
  void admit(Range places);
  char* hold(std::int64_t number, Range places);
  const Run& join(Range places);
  void write_full_pages(Range places);
  void write_old_ripe_runs();
  void make_room();
  void write_run(Range places);
  void gather(Range places);
  void release(std::int64_t page, std::int64_t values);

  std::int64_t width_;
  std::int64_t piece_;
  bool large_pages_;
  std::int64_t page_;
  Write write_;
  std::int64_t rings_ = 0;
  Range latest_;           // whose large pages may be full
  std::vector<Run> runs_;  // in the order of the file
  std::unordered_map<std::int64_t, Page> pages_;
  std::vector<std::vector<char>> spare_pages_;
  std::vector<char> gathered_;
};

}  // namespace ringwalk
