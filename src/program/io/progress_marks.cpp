#include "program/io/progress_marks.hpp"

#include <algorithm>
#include <numeric>

#include "program/io/hdf5.hpp"

namespace ringwalk {

Range marked_places(const Ensemble& ensemble, Range maps) {
  return {maps.begin / ensemble.maps_per_sample(), divide_up(maps.end, ensemble.maps_per_sample())};
}

std::vector<std::int64_t> progress_marks(const Ensemble& ensemble, Range maps) {
  const Range places = marked_places(ensemble, maps);
  std::vector<std::int64_t> marks(places.size());
  std::iota(marks.begin(), marks.end(), ensemble.samples.begin + places.begin);
  if (const std::int64_t rest = maps.end % ensemble.maps_per_sample(); rest > 0)
    marks.back() = unstarted_sample - rest;
  return marks;
}

std::int64_t count_finished(hid_t coordinate, const Ensemble& ensemble, std::int64_t known) {
  const std::int64_t maps = ensemble.maps_per_sample();
  std::int64_t place = known / maps;
  while (place < ensemble.samples.size()) {
    const Range piece{place, std::min(ensemble.samples.size(), place + (1 << 12))};
    for (const std::int64_t mark : hdf5::read<std::int64_t>(coordinate, piece)) {
      if (mark != ensemble.samples.begin + place) {
        const bool started = mark < unstarted_sample && mark >= -maps;
        return place * maps + (started ? unstarted_sample - mark : 0);
      }
      ++place;
    }
  }
  return ensemble.size();
}

}  // namespace ringwalk
