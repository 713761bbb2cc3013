#include "ringwalk/engine/arrays/map_maker.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <type_traits>

#include "ringwalk/engine/arrays/regions_seen.hpp"
#include "ringwalk/engine/load.hpp"
#include "ringwalk/engine/points/mesh_sharing.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/model/grid/nested.hpp"
#include "ringwalk/plan/float32.hpp"
#include "ringwalk/plan/region.hpp"

namespace ringwalk {
namespace {

template <class Value>
class ArraySink : public PixelSink {
 public:
  ArraySink(const Grid& grid, std::int64_t pixels, std::span<Value> out, PixelOrder order,
            const std::function<bool()>& keep_going)
      : grid_(grid), pixels_(pixels), out_(out), order_(order), keep_going_(keep_going) {}

  void write(const PixelRun& run) override {
    const std::span<const double> values = run.values;
    Value* map = out_.data() + run.map * pixels_;
    if (order_ == PixelOrder::nested) {
      std::vector<std::int64_t> indices(values.size());
      nested_indices(grid_, run.ring, indices);
      for (std::size_t i = 0; i < values.size(); ++i)
        map[indices[i]] = static_cast<Value>(values[i]);
      return;
    }
    std::ranges::transform(values, map + run.first, [](double x) { return static_cast<Value>(x); });
  }

  bool keep_going(double /*maps*/) override { return !keep_going_ || keep_going_(); }
  [[nodiscard]] bool takes_threads() const override { return true; }

  double* place_for(const PixelRun& run) override {
    const std::span<double> memory = memory_from(run.map);
    if (memory.empty() || order_ == PixelOrder::nested || out_.size_bytes() <= cache_size)
      return nullptr;
    return &memory[run.first];
  }

  std::span<double> memory_from([[maybe_unused]] std::int64_t map) override {
    if constexpr (std::is_same_v<Value, double>) return out_.subspan(map * pixels_);
    return {};
  }

 private:
  static constexpr std::size_t cache_size = 4 << 20;

  const Grid& grid_;
  std::int64_t pixels_;
  std::span<Value> out_;
  PixelOrder order_;
  const std::function<bool()>& keep_going_;
};

}  // namespace

MapMaker::MapMaker(Design design, const Ranks& ranks, EngineSetting setting,
                   const std::optional<std::vector<std::string>>& notices)
    : design_(std::move(design)),
      seed_(setting.seed),
      axes_(design_),
      notices_(notices.value_or(design_.notices())) {
  setting.expected = axes_.ensemble(setting.expected.samples);
  engine_ = make_engine(design_, ranks, setting);
  // Only rank 0 may know the points, and whether their region is a default.
  const auto note_from_root = [&](const auto& find) {
    std::string notice;
    ranks.on_root([&] { notice = find().value_or(""); });
    if (notice = ranks.broadcast(notice); !notice.empty()) note(notice);
  };
  note_from_root([&] {
    return repeats_another_region(design_, seed_) ? std::optional(default_region_notice())
                                                  : std::nullopt;
  });
  note_from_root(
      [&] { return slowness_notice(design_, setting.expected, setting.sharing, ranks.size()); });
}

void MapMaker::note(const std::optional<std::string>& notice) {
  if (notice && std::ranges::count(notices_, *notice) == 0) notices_.push_back(*notice);
}

void MapMaker::select_points(std::span<const double> latitudes, std::span<const double> longitudes,
                             Masks masks) {
  for (const std::string& notice : engine_->select_points(latitudes, longitudes, masks))
    note(notice);
}

std::shared_ptr<const Mesh> MapMaker::whole_mesh() const {
  return broadcast_mesh(world(), design_.grid());
}

Range requested(std::int64_t first, std::int64_t count) {
  constexpr std::int64_t far = std::int64_t{1} << 61;
  first = std::clamp(first, -far, far);
  return {first, first + std::clamp(count, -far, far)};
}

Ensemble MapMaker::check(const Request& request) const {
  const auto [samples, steps, layer] = request;
  if (samples.begin < 0 || samples.begin > limits::first_sample || samples.size() < 0 ||
      samples.size() > limits::sample_count) {
    throw InputError("samples",
                     fmt::format("ask for 0 to {} samples, starting from a number from 0 to {}",
                                 limits::sample_count, limits::first_sample));
  }
  if (!design_.field().step_hours && (steps.begin != 0 || steps.end != 1)) {
    throw InputError("time",
                     "this field has only step 0; for steps in time, give time.step_hours and the "
                     "spectrum's timescale_hours");
  }
  if (steps.begin < 0 || steps.begin > limits::first_step || steps.size() < 1 ||
      steps.size() > limits::run_maps / std::max<std::int64_t>(axes_.ensemble(samples).size(), 1)) {
    throw InputError("time", fmt::format("ask for steps from 0 to {}, and for at most {} maps",
                                         limits::first_step, limits::run_maps));
  }
  Ensemble ensemble = axes_.ensemble(samples, steps);
  if (!layer) return ensemble;
  if (*layer < 0 || *layer >= ensemble.layers)
    throw InputError("layer", fmt::format("there is no layer {}; they are 0 to {}", *layer,
                                          ensemble.layers - 1));
  ensemble.first_layer = *layer;
  ensemble.layers = 1;
  return ensemble;
}

Ensemble MapMaker::check_together(const Request& request,
                                  const std::function<void(const Ensemble&)>& more) const {
  const Ranks& world = this->world();
  const auto [samples, steps, layer] = request;
  Ensemble ensemble;
  const std::array own{samples.begin, samples.end, steps.begin, steps.end, layer.value_or(-1)};
  std::array first = own;
  world.broadcast_bytes(std::as_writable_bytes(std::span(first)), 0);
  world.together([&] {
    ensemble = check(request);
    if (own != first) {
      throw InputError(
          "samples",
          fmt::format("ranks 0 and {} ask for different samples, steps or layers, but they share "
                      "each map; for a sample on each rank, give each its own generator, "
                      "with the same seed",
                      world.rank()));
    }
    if (more) more(ensemble);
  });
  return ensemble;
}

template <class Value>
bool MapMaker::fill(const Request& request, std::span<Value> out, PixelOrder order,
                    const std::function<bool()>& keep_going) {
  const Grid& grid = design_.grid();
  if (grid.pixels() == 0)
    engine_->expect(axes_.ensemble({0, 1}), Delivery::selected);  // which needs a selection
  const Ensemble ensemble = check_together(request, [&](const Ensemble& maps) {
    if (std::is_same_v<Value, float> && !float32_checked_) {
      check_float32(design_);
      note(float32_notice(design_));
      float32_checked_ = true;
    }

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
  engine_->expect(ensemble, Delivery::selected);
  ArraySink<Value> sink(grid, pixels(), out, order, keep_going);
  return engine_->run(ensemble, ensemble.maps(), sink, Delivery::selected) == ensemble.size();
}

template bool MapMaker::fill(const Request&, std::span<float>, PixelOrder,
                             const std::function<bool()>&);
template bool MapMaker::fill(const Request&, std::span<double>, PixelOrder,
                             const std::function<bool()>&);

}  // namespace ringwalk
