#include "program/verify/moments.hpp"

#include <cmath>
#include <map>

namespace ringwalk {

FourierSum::FourierSum(const Grid& grid, std::span<const PixelPair> pairs) : sums(pairs.size()) {
  std::map<TwoRings, std::vector<Member>> by_rings;
  for (std::size_t i = 0; i < pairs.size(); ++i)
    by_rings[{pairs[i].a.ring, pairs[i].b.ring}].push_back({i, longitude_between(grid, pairs[i])});
  for (auto& [rings, members] : by_rings) {
    joined_rings_.push_back(rings);
    members_.push_back(std::move(members));
  }
}

void FourierSum::add(std::size_t joined, std::int64_t m, const Moments& mode) {
  const double signs = m == 0 ? 1 : 2;
  for (const auto [pair, longitude] : members_[joined]) {
    const double sine = std::sin(static_cast<double>(m) * longitude / 2);
    const double turned_away = 2 * sine * sine * mode.covariance;  // (1 − cos mΔφ) of it
    sums[pair] +=
        {signs * (mode.covariance - turned_away), signs * (mode.semivariance + turned_away)};
  }
}

}  // namespace ringwalk
