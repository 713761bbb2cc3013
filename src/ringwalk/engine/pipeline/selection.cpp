#include "ringwalk/engine/pipeline/selection.hpp"

#include <fmt/format.h>

#include <limits>
#include <numeric>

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
  lists = exchange_lists(world, std::move(lists));
  for (int rank = 0; rank < world.size(); ++rank) {
    for (const double ring : lists[rank]) others_[static_cast<std::size_t>(ring)].push_back(rank);
  }
}

std::vector<std::vector<double>> exchange_lists(const Ranks& world,
                                                std::vector<std::vector<double>> lists) {
  std::vector<double> sent(lists.size());
  for (std::size_t rank = 0; rank < lists.size(); ++rank)
    sent[rank] = static_cast<double>(lists[rank].size());
  std::vector<double> received(sent.size());
  const std::vector ones(sent.size(), 1);
  world.exchange(sent.data(), ones, received.data(), ones);

  const auto total = [](const std::vector<double>& sizes) {
    const double sum = std::reduce(sizes.begin(), sizes.end());
    if (sum > std::numeric_limits<int>::max())
      throw RunError("a rank would exchange over 2^31 pixels at once; select fewer rings");
    return static_cast<std::size_t>(sum);
  };
  std::vector<double> outgoing;
  std::vector<double> incoming;
  world.together([&] {
    outgoing.reserve(total(sent));
    for (std::vector<double>& list : lists) {
      outgoing.insert(outgoing.end(), list.begin(), list.end());
      list = std::vector<double>();
    }
    incoming.resize(total(received));
  });
  const std::vector<int> counts(received.begin(), received.end());
  world.exchange(outgoing.data(), std::vector<int>(sent.begin(), sent.end()), incoming.data(),
                 counts);
  world.together([&] {
    outgoing = std::vector<double>();
    auto next = incoming.begin();
    for (std::size_t rank = 0; rank < lists.size(); next += counts[rank++])
      lists[rank].assign(next, next + counts[rank]);
  });
  return lists;
}

}  // namespace ringwalk
