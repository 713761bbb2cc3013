#include "ringwalk/model/grid/point_tree.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

namespace ringwalk {
namespace {

constexpr std::size_t leaf_entries = 32;

float squared_chord_of(double angle) {
  return angle >= std::numbers::pi ? 5 : static_cast<float>(std::pow(2 * std::sin(angle / 2), 2));
}

std::array<float, 3> in_floats(const Direction& x) {
  return {static_cast<float>(x[0]), static_cast<float>(x[1]), static_cast<float>(x[2])};
}

}  // namespace

PointTree::PointTree(std::span<const double> latitudes, std::span<const double> longitudes) {
  entries_.reserve(latitudes.size());
  for (std::uint32_t i = 0; i < latitudes.size(); ++i) {
    if (!std::isnan(latitudes[i]))
      entries_.push_back({in_floats(direction_of(latitudes[i], longitudes[i])), i});
  }
  boxes_.resize(2 * std::bit_ceil(entries_.size() / leaf_entries + 1));
  if (!entries_.empty()) build(1, 0, entries_.size());
}

void PointTree::build(std::size_t node, std::size_t begin, std::size_t end) {
  Box box{entries_[begin].x, entries_[begin].x};
  const auto include = [&](const Vector& x) {
    for (int k = 0; k < 3; ++k) {
      box.low[k] = std::min(box.low[k], x[k]);
      box.high[k] = std::max(box.high[k], x[k]);
    }
  };
  // A sample tells the longest side, and the children's boxes then give the true one.
  const std::size_t stride = 1 + (end - begin - 1) / leaf_entries;
  for (std::size_t i = begin; i < end; i += stride) include(entries_[i].x);
  if (end - begin > leaf_entries) {
    int axis = 0;
    for (int k = 1; k < 3; ++k) {
      if (box.high[k] - box.low[k] > box.high[axis] - box.low[axis]) axis = k;
    }
    const std::size_t middle = (begin + end) / 2;
    std::nth_element(entries_.data() + begin, entries_.data() + middle, entries_.data() + end,
                     [axis](const Entry& a, const Entry& b) { return a.x[axis] < b.x[axis]; });
    build(2 * node, begin, middle);
    build(2 * node + 1, middle, end);
    for (const Box& child : {boxes_[2 * node], boxes_[2 * node + 1]}) {
      include(child.low);
      include(child.high);
    }
  }
  boxes_[node] = box;
}

void PointTree::search(std::size_t node, std::size_t begin, std::size_t end, Search& s) const {
  if (end - begin <= leaf_entries) {
    for (const Entry* entry = entries_.data() + begin; entry < entries_.data() + end; ++entry) {
      const Vector gap{entry->x[0] - s.to[0], entry->x[1] - s.to[1], entry->x[2] - s.to[2]};
      const float square = gap[0] * gap[0] + gap[1] * gap[1] + gap[2] * gap[2];
      if (square < s.best && square >= s.least) s = {s.to, s.least, square, entry};
    }
    return;
  }
  // A box that lies wholly within `least` holds copies of one point, of which there may be
  // millions.
  const auto distance = [&](const Box& box) {
    float near = 0;
    float far = 0;
    for (int k = 0; k < 3; ++k) {
      const float below = box.low[k] - s.to[k];
      const float above = s.to[k] - box.high[k];
      const float outside = std::max(std::max(below, above), 0.0F);
      near += outside * outside;
      far += std::min(below, above) * std::min(below, above);
    }
    return far < s.least ? s.best : near;
  };
  const std::array distances{distance(boxes_[2 * node]), distance(boxes_[2 * node + 1])};
  const std::array edges{begin, (begin + end) / 2, end};
  const int first = distances[1] < distances[0] ? 1 : 0;
  for (const int child : {first, 1 - first}) {
    if (distances[child] < s.best) search(2 * node + child, edges[child], edges[child + 1], s);
  }
}

std::optional<std::int64_t> PointTree::nearest(const Direction& to, double least,
                                               double most) const {
  Search s{in_floats(to), squared_chord_of(least), squared_chord_of(most)};
  search(1, 0, entries_.size(), s);
  if (s.found == nullptr) return std::nullopt;
  return s.found->point;
}

std::optional<std::array<std::int64_t, 2>> PointTree::closest_pair() const {
  std::optional<std::array<std::int64_t, 2>> pair;
  Search s{{}, squared_chord_of(same_point), squared_chord_of(4)};
  // Two points are in one leaf, or else in the two children of some node. A point need search the
  // other child only if that one's box is within reach, which it seldom is.
  const auto visit = [&](const auto& self, std::size_t node, std::size_t begin,
                         std::size_t end) -> void {
    const bool leaf = end - begin <= leaf_entries;
    const std::size_t middle = (begin + end) / 2;
    if (!leaf) {
      self(self, 2 * node, begin, middle);
      self(self, 2 * node + 1, middle, end);
    }
    const Box& other = boxes_[leaf ? node : 2 * node + 1];
    const float reach = std::sqrt(s.best);
    for (std::size_t i = begin; i < (leaf ? end : middle); ++i) {
      s.to = entries_[i].x;
      const auto within = [&](int k) {
        return s.to[k] > other.low[k] - reach && s.to[k] < other.high[k] + reach;
      };
      if (!within(0) || !within(1) || !within(2)) continue;
      s.found = nullptr;
      leaf ? search(node, i + 1, end, s) : search(2 * node + 1, middle, end, s);
      if (s.found != nullptr) pair = {entries_[i].point, s.found->point};
    }
  };
  if (!entries_.empty()) visit(visit, 1, 0, entries_.size());
  return pair;
}

}  // namespace ringwalk
