#include "ringwalk/engine/arrays/regions_seen.hpp"

#include <fmt/format.h>

#include <array>
#include <atomic>
#include <functional>
#include <string>

namespace ringwalk {

// An entry is one word, so that it needs no lock that a forked child could inherit. It holds a hash
// of the seed, one of the region, and in its lowest bit whether that was a default.
bool repeats_another_region(const Design& design, std::uint64_t seed) {
  static std::array<std::atomic<std::uint64_t>, 1024> entries;
  if (design.plans().front().walks.empty() || !design.grid().region()) return false;
  const auto [latitude, longitude, radius_km] = *design.grid().region();
  const std::hash<std::string> hash;
  const std::uint64_t own =
      hash(std::to_string(seed)) << 32U |
      static_cast<std::uint32_t>(hash(fmt::format("{} {} {}", latitude, longitude, radius_km))
                                 << 1U) |
      (design.has_default_region() ? 1U : 0U);
  const std::uint64_t last = entries[seed % entries.size()].exchange(own);
  return last >> 32U == own >> 32U && last >> 1U != own >> 1U && ((last | own) & 1U) != 0;
}

}  // namespace ringwalk
