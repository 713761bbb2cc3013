#include "program/io/piece_buffer.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

namespace ringwalk {
namespace {

constexpr std::int64_t capacity_bytes = 64 << 20;
constexpr std::int64_t small_page = 4096;
constexpr std::int64_t most_runs = 4096;  // they are kept sorted
// A run that was written as soon as it was ripe would leave a short piece behind. So ripe runs
// wait, up to this many pieces in all, and the one that has rested longest goes first.
constexpr std::int64_t waiting_pieces = 8;
constexpr std::int64_t pieces_per_write = 4;

}  // namespace

PieceBuffer::PieceBuffer(std::int64_t width, Runs runs, Write write)
    : width_(width),
      piece_(piece_bytes / width),
      large_pages_(runs == Runs::few_and_long),
      page_(large_pages_ ? piece_ : small_page),
      write_(std::move(write)) {}

// Calls work(page, part) for the part of the places that lies in each page.
void PieceBuffer::for_each_page(Range places, auto&& work) const {
  for (Range part{0, places.begin}; part.end < places.end;) {
    const std::int64_t page = part.end / page_;
    part = {part.end, std::min(places.end, (page + 1) * page_)};
    work(page, part);
  }
}

std::int64_t PieceBuffer::memory_bytes(std::int64_t total, std::int64_t unripe) {
  return std::min({total, unripe + waiting_pieces * piece_bytes, capacity_bytes}) +
         std::min(total, pieces_per_write * piece_bytes);
}

void PieceBuffer::add(std::int64_t place, std::span<const double> values) {
  const Range places{place, place + std::ssize(values)};
  admit(places);
  for_each_page(places, [&](std::int64_t number, Range part) {
    const double* from = values.data() + (part.begin - places.begin);
    char* to = hold(number, part);
    if (width_ == sizeof(double)) {
      std::memcpy(to, from, part.size() * width_);
    } else {
      std::transform(from, from + part.size(), reinterpret_cast<float*>(to),
                     [](double x) { return static_cast<float>(x); });
    }
  });
  if (join(places).places.size() >= piece_ && !large_pages_) write_old_ripe_runs();
}

double* PieceBuffer::room_for(Range places) {
  const std::int64_t number = places.begin / page_;
  if (!large_pages_ || width_ != sizeof(double) || places.end > (number + 1) * page_)
    return nullptr;
  admit(places);
  char* room = hold(number, places);
  join(places);
  return reinterpret_cast<double*>(room);
}

void PieceBuffer::flush() {
  write_full_pages(std::exchange(latest_, {}));
  for (const Run& run : runs_) write_run(run.places);
  runs_.clear();  // only now, or after a lack of memory a second flush would seem to succeed
}

// Writes what must go before these places can wait.
void PieceBuffer::admit(Range places) {
  if (large_pages_) write_full_pages(std::exchange(latest_, places));
  while (std::ssize(runs_) >= most_runs ||
         ((std::ssize(pages_) + 2) * page_ + places.size()) * width_ > capacity_bytes) {
    make_room();
  }
}

// Returns where the values of some places of one page are to wait.
char* PieceBuffer::hold(std::int64_t number, Range places) {
  Page& page = pages_[number];
  if (page.held == 0 && !spare_pages_.empty()) {
    page.bytes = std::move(spare_pages_.back());
    spare_pages_.pop_back();
  }
  page.bytes.resize(page_ * width_);
  page.held += places.size();
  return &page.bytes[places.begin % page_ * width_];
}

const PieceBuffer::Run& PieceBuffer::join(Range places) {
  auto run = std::ranges::partition_point(
      runs_, [&](const Run& other) { return other.places.end < places.begin; });
  if (run == runs_.end() || run->places.begin > places.end) {
    run = runs_.insert(run, {places, 0});
  } else if (run->places.begin == places.end) {
    run->places.begin = places.begin;
  } else if (const auto next = run + 1; next != runs_.end() && next->places.begin == places.end) {
    run->places.end = next->places.end;
    runs_.erase(next);
  } else {
    run->places.end = places.end;
  }
  run->grown = ++rings_;
  return *run;
}

void PieceBuffer::write_full_pages(Range places) {
  for_each_page(places, [&](std::int64_t number, Range /*part*/) {
    const Page& page = pages_.at(number);
    if (page.held < page_) return;
    const Range full{number * page_, (number + 1) * page_};
    write_(full, page.bytes.data());
    release(number, page_);

    auto run = std::ranges::partition_point(
        runs_, [&](const Run& other) { return other.places.end < full.end; });
    const Run whole = *run;
    run = runs_.erase(run);
    for (const Range rest :
         {Range{full.end, whole.places.end}, Range{whole.places.begin, full.begin}}) {
      if (rest.size() > 0) run = runs_.insert(run, {rest, whole.grown});
    }
  });
}

void PieceBuffer::write_old_ripe_runs() {
  while (true) {
    std::int64_t ripe = 0;
    auto oldest = runs_.end();
    for (auto run = runs_.begin(); run != runs_.end(); ++run) {
      if (run->places.size() < piece_) continue;
      ripe += run->places.size();
      if (oldest == runs_.end() || run->grown < oldest->grown) oldest = run;
    }
    if (ripe <= waiting_pieces * piece_) return;
    write_run(oldest->places);
    runs_.erase(oldest);
  }
}

// Writes the longest eighth of the runs. Runs that grew in step then fill up at different times,
// so that later ones have room to ripen.
void PieceBuffer::make_room() {
  std::ranges::sort(runs_, {}, [](const Run& run) { return run.places.size(); });
  for (std::int64_t count = divide_up(std::ssize(runs_), 8); count > 0; --count) {
    write_run(runs_.back().places);
    runs_.pop_back();
  }
  std::ranges::sort(runs_, {}, [](const Run& run) { return run.places.begin; });
}

// A long run is cut at multiples of a piece, which are the edges of a file system's stripes.
void PieceBuffer::write_run(Range places) {
  for (Range part{0, places.begin}; part.end < places.end;) {
    const std::int64_t cut = (part.end / piece_ + pieces_per_write) * piece_;
    part = {part.end, places.end - cut < piece_ ? places.end : cut};
    gather(part);
    write_(part, gathered_.data());
  }
}

void PieceBuffer::gather(Range places) {
  gathered_.clear();
  gathered_.reserve((pieces_per_write + 1) * piece_bytes);
  for_each_page(places, [&](std::int64_t number, Range part) {
    const char* from = &pages_.at(number).bytes[part.begin % page_ * width_];
    gathered_.insert(gathered_.end(), from, from + part.size() * width_);
    release(number, part.size());
  });
}

void PieceBuffer::release(std::int64_t page, std::int64_t values) {
  auto& [bytes, held] = pages_.at(page);
  held -= values;
  if (held > 0) return;
  spare_pages_.push_back(std::move(bytes));
  pages_.erase(page);
}

}  // namespace ringwalk
