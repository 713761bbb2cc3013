#include <doctest/doctest.h>

#include <deque>
#include <stdexcept>
#include <vector>

#include "ringwalk/engine/engine.hpp"

namespace ringwalk::test {
namespace {

// Offers places for its first rings, and then ends the run: by an error, or by asking for that.
class ShortLivedSink : public PixelSink {
 public:
  static constexpr std::size_t rings = 21;

  explicit ShortLivedSink(bool fails) : fails_(fails) {}

  void write(const PixelRun& /*run*/) override {}
  double* place_for(const PixelRun& run) override {
    if (fails_ && places.size() == rings) throw std::runtime_error("no room");
    promised.emplace_back(run.values.begin(), run.values.end());
    return places.emplace_back(run.values.size()).data();
  }
  bool keep_going(double /*maps*/) override { return fails_ || places.size() < rings; }

  std::deque<std::vector<double>> promised;
  std::deque<std::vector<double>> places;

 private:
  bool fails_;
};

}  // namespace

TEST_SUITE_BEGIN("rings");

TEST_CASE("a run that is stopped or fails still fills every place that its sink has given") {
  const Design design(Spectrum::matern(1, 5), Grid::equiangular(8, 2048), {});
  const Ensemble many{{0, 1000}};
  for (const int threads : {1, 2}) {
    const auto engine = make_engine(design, Solo(), {0, many, {.threads = threads}});
    for (const bool fails : {false, true}) {
      ShortLivedSink sink(fails);
      const auto run = [&] { return engine->run(many, many.maps(), sink, Delivery::once); };
      if (fails) {
        CHECK_THROWS_WITH(run(), "no room");
      } else {
        CHECK(run() < many.size());
      }
      CHECK(sink.places.size() >= ShortLivedSink::rings);
      CHECK((sink.places == sink.promised));
    }
  }
}

TEST_SUITE_END();
}  // namespace ringwalk::test
