#include <doctest/doctest.h>

#include <vector>

#include "ringwalk/spectrum.hpp"

namespace ringwalk::test {
namespace {

// In GLASS's order. Each shell is tied to so many before it, and only the first runs to lmax.
std::vector<std::vector<double>> tied_shells(int shells, int ties, int lmax) {
  std::vector<std::vector<double>> spectra;
  for (int i = 0; i < shells; ++i) {
    for (int apart = 0; apart <= i; ++apart)
      spectra.emplace_back(i == 0 ? lmax + 1 : 3, apart == 0 ? 1 : apart <= ties ? 0.01 : 0);
  }
  return spectra;
}

}  // namespace

TEST_SUITE_BEGIN("table");

TEST_CASE("only the pairs that are not 0 count against the limit on cross spectra") {
  CHECK(Spectrum::cross(tied_shells(64, 3, 4096), PairOrder::glass).lmax() == 4096);
  CHECK_THROWS_WITH(Spectrum::cross(tied_shells(64, 63, 4096), PairOrder::glass),
                    doctest::Contains("set lmax to 3845, the limit for 2080 spectra"));
}

TEST_SUITE_END();

}  // namespace ringwalk::test
