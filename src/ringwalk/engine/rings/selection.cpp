#include "ringwalk/engine/rings/selection.hpp"

#include <fmt/format.h>

#include "ringwalk/error.hpp"

namespace ringwalk {

Selection::Selection(const Grid& grid, const Ranks& world) : pixels_(grid.pixels()), others_(1) {
  for (const Ring& ring : grid.rings()) offsets_.push_back(ring.offset);
  for (int rank = 0; rank < world.size(); ++rank) {
    if (rank != world.rank()) others_[0].push_back(rank);
  }
}

Selection::Selection(const Grid& grid, const Ranks& world, std::span<const std::int64_t> rings)
    : offsets_(grid.rings().size(), -1), others_(grid.rings().size()) {
  std::vector<std::vector<double>> lists;
  world.together([&] {
    for (const std::int64_t ring : rings) {
      if (ring < 0 || ring >= std::ssize(offsets_)) {
        throw InputError("rings", fmt::format("there is no ring {}; counted from 0, the last is {}",
                                              ring, offsets_.size() - 1));
      }
      if (offsets_[ring] >= 0)
        throw InputError("rings",
                         fmt::format("a rank names ring {} (from 0) twice; name it once", ring));
      offsets_[ring] = pixels_;
      pixels_ += grid.rings()[ring].size;
    }
    lists.assign(world.size(), {rings.begin(), rings.end()});
    lists[world.rank()].clear();
  });
  lists = world.exchange_lists(std::move(lists));
  for (int rank = 0; rank < world.size(); ++rank) {
    for (const double ring : lists[rank]) others_[static_cast<std::size_t>(ring)].push_back(rank);
  }
}

}  // namespace ringwalk
