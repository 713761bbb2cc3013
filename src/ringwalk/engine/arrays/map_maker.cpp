#include "ringwalk/engine/arrays/map_maker.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <mutex>
#include <type_traits>

#include "ringwalk/engine/points/point_maker.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/kernels/stream.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/model/grid/nested.hpp"
#include "ringwalk/plan/float32.hpp"

namespace ringwalk {
namespace {

// Puts this rank's rings in its array, and holds those that others want until the round is over.
template <class Value>
class ArraySink : public ConcurrentSink {
 public:
  ArraySink(const Grid& grid, const Ranks& world, const Selection& selection, std::span<Value> out,
            PixelOrder order, const std::function<bool()>& keep_going)
      : grid_(grid),
        world_(world),
        selection_(selection),
        out_(out),
        order_(order),
        keep_going_(keep_going),
        parcels_(world.size() > 1 ? world.size() : 0) {}

  void write(std::int64_t map, std::int64_t ring, std::span<const double> values) override {
    if (selection_.offset(ring) >= 0) store(map, ring, values);
    for (const int rank : selection_.others(ring)) {
      const std::lock_guard lock(mutex_);
      std::vector<double>& parcel = parcels_[rank];
      parcel.insert(parcel.end(), {static_cast<double>(map), static_cast<double>(ring)});
      parcel.insert(parcel.end(), values.begin(), values.end());
    }
  }

  void finished(std::int64_t /*count*/) override {
    if (parcels_.empty()) return;
    for (const std::vector<double>& parcel :
         exchange_lists(world_, std::exchange(parcels_, decltype(parcels_)(parcels_.size())))) {
      for (std::span rest(parcel); !rest.empty();) {
        const auto ring = static_cast<std::int64_t>(rest[1]);
        const auto size = static_cast<std::size_t>(grid_.rings()[ring].size);
        store(static_cast<std::int64_t>(rest[0]), ring, rest.subspan(2, size));
        rest = rest.subspan(2 + size);
      }
    }
  }

  bool keep_going(double /*maps*/) override { return !keep_going_ || keep_going_(); }

 private:
  void store(std::int64_t map, std::int64_t ring, std::span<const double> values) const {
    Value* pixels = out_.data() + map * selection_.pixels();
    if (order_ == PixelOrder::nested) {
      std::vector<std::int64_t> indices(values.size());
      nested_indices(grid_, ring, indices);
      for (std::size_t i = 0; i < values.size(); ++i)
        pixels[indices[i]] = static_cast<Value>(values[i]);
      return;
    }
    pixels += selection_.offset(ring);
    if constexpr (std::is_same_v<Value, double>) {
      if (out_.size_bytes() > cache_size && values.size() >= 1024)
        return stream_to_memory(values, pixels);
    }
    std::ranges::transform(values, pixels, [](double x) { return static_cast<Value>(x); });
  }

  static constexpr std::size_t cache_size = 4 << 20;

  const Grid& grid_;
  const Ranks& world_;
  const Selection& selection_;
  std::span<Value> out_;
  PixelOrder order_;
  const std::function<bool()>& keep_going_;
  std::mutex mutex_;
  std::vector<std::vector<double>>
      parcels_;  // for each rank: map, ring and pixels, again and again
};

}  // namespace

MapMaker::MapMaker(Design design, const Ranks& ranks, const Sharing& sharing,
                   std::int64_t ensemble_size, const std::function<void()>& pause)
    : axes_(design), notices_(design.notices) {
  const Ensemble expected =
      axes_.ensemble({0, std::clamp<std::int64_t>(ensemble_size, 1, limits::sample_count)});
  if (design.points) {
    points_ = std::make_unique<PointMaker>(std::move(design), ranks, expected, sharing, pause);
  } else {
    pipeline_.emplace(std::move(design), ranks, expected, sharing, pause);
    selection_.emplace(pipeline_->design().grid, ranks);
  }
}

MapMaker::~MapMaker() = default;

const Design& MapMaker::design() const { return points_ ? points_->design() : pipeline_->design(); }

const Ranks& MapMaker::world() const { return points_ ? points_->world() : pipeline_->world(); }

Pipeline& MapMaker::pipeline() {
  if (points_)
    throw InputError("grid", "a grid of points has no rings; use select_points and fill");
  return *pipeline_;
}

std::int64_t MapMaker::pixels() const {
  return points_ ? points_->count().value_or(design().grid.pixels()) : selection_->pixels();
}

void MapMaker::select_rings(std::span<const std::int64_t> rings) {
  selection_ = Selection(pipeline().design().grid, world(), rings);
}

void MapMaker::select_points(std::span<const double> latitudes, std::span<const double> longitudes,
                             Masks masks) {
  if (!points_) throw InputError("grid", "select_points needs a grid whose type is points");
  points_->select(latitudes, longitudes, masks);
  const std::string notice = closeness_notice_of_all(*points_, latitudes, longitudes);
  if (!notice.empty() && std::ranges::count(notices_, notice) == 0) notices_.push_back(notice);
}

std::shared_ptr<const Mesh> MapMaker::whole_mesh() const {
  return points_ ? broadcast_mesh(world(), design().grid) : nullptr;
}

Range requested(std::int64_t first, std::int64_t count) {
  constexpr std::int64_t far = std::int64_t{1} << 61;
  first = std::clamp(first, -far, far);
  return {first, first + std::clamp(count, -far, far)};
}

void MapMaker::check(const Request& request) const {
  const auto [samples, steps] = request;
  if (samples.begin < 0 || samples.begin > limits::first_sample || samples.size() < 0 ||
      samples.size() > limits::sample_count) {
    throw InputError("samples",
                     fmt::format("ask for 0 to {} samples, starting from a number from 0 to {}",
                                 limits::sample_count, limits::first_sample));
  }
  if (!design().step_hours && (steps.begin != 0 || steps.end != 1)) {
    throw InputError("time",
                     "this field has only step 0; for steps in time, give time.step_hours and the "
                     "spectrum's timescale_hours");
  }
  if (steps.begin < 0 || steps.begin > limits::first_step || steps.size() < 1 ||
      steps.size() > limits::run_maps / std::max<std::int64_t>(axes_.ensemble(samples).size(), 1)) {
    throw InputError("time", fmt::format("ask for steps from 0 to {}, and for at most {} maps",
                                         limits::first_step, limits::run_maps));
  }
}

Ensemble MapMaker::check_together(const Request& request,
                                  const std::function<void(const Ensemble&)>& more) const {
  const Ranks& world = this->world();
  const auto [samples, steps] = request;
  const Ensemble ensemble = axes_.ensemble(samples, steps);
  const std::array own{samples.begin, samples.end, steps.begin, steps.end};
  std::array first = own;
  world.broadcast_bytes(std::as_writable_bytes(std::span(first)), 0);
  world.together([&] {
    check(request);
    if (own != first) {
      throw InputError(
          "samples",
          fmt::format("ranks 0 and {} ask for different samples or steps, but they share "
                      "each map; for a sample on each rank, give each its own generator, "
                      "with the same seed",
                      world.rank()));
    }
    if (more) more(ensemble);
  });
  return ensemble;
}

void MapMaker::check_rounding() {
  if (float32_checked_) return;
  check_float32(design());
  const auto notice = float32_notice(design());
  if (notice && std::ranges::count(notices_, *notice) == 0) notices_.push_back(*notice);
  float32_checked_ = true;
}

template <class Value>
bool MapMaker::fill(const Request& request, std::span<Value> out, PixelOrder order,
                    const std::function<bool()>& keep_going) {
  const Grid& grid = design().grid;
  const Ensemble ensemble = check_together(request, [&](const Ensemble& maps) {
    if constexpr (std::is_same_v<Value, float>) check_rounding();
    if (points_ && !points_->count() && grid.pixels() == 0)
      throw InputError("grid", "the grid lists no points; name them with select_points first");
    std::int64_t size = 0;
    if (__builtin_mul_overflow(maps.size(), pixels(), &size) || std::ssize(out) != size) {
      throw InputError("out", fmt::format("the array holds {} values; it must hold {} x {}, for "
                                          "the maps and their pixels",
                                          out.size(), maps.size(), pixels()));
    }
    if (order == PixelOrder::nested && !(has_nested_order(grid) && pixels() == grid.pixels())) {
      throw InputError("nested",
                       "NESTED order needs all the rings of a HEALPix grid whose nside is a power "
                       "of two");
    }
  });
  if (points_) return fill_points(ensemble, out.data(), keep_going);
  pipeline_->expect(ensemble);
  ArraySink<Value> sink(grid, world(), *selection_, out, order, keep_going);
  return pipeline_->run(ensemble, ensemble.maps(), sink) == ensemble.size();
}

template <class Value>
bool MapMaker::fill_points(const Ensemble& ensemble, Value* out,
                           const std::function<bool()>& keep_going) {
  if (!points_->count()) {
    const std::shared_ptr<const Mesh> mesh = whole_mesh();
    points_->select(mesh->latitudes, mesh->longitudes, Masks::allowed);
  }
  if constexpr (std::is_same_v<Value, double>) {
    return points_->fill(ensemble, ensemble.maps(), out, keep_going);
  } else {
    const auto narrow = [&](Range maps, std::span<const double> values) {
      std::ranges::transform(values, out + maps.begin * pixels(),
                             [](double x) { return static_cast<Value>(x); });
    };
    return points_->stream(ensemble, ensemble.maps(), narrow, keep_going) == ensemble.size();
  }
}

template bool MapMaker::fill(const Request&, std::span<float>, PixelOrder,
                             const std::function<bool()>&);
template bool MapMaker::fill(const Request&, std::span<double>, PixelOrder,
                             const std::function<bool()>&);

}  // namespace ringwalk
