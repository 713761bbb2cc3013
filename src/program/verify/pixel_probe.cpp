#include "program/verify/pixel_probe.hpp"

#include <algorithm>

namespace ringwalk {

PixelProbe::PixelProbe(std::vector<std::int64_t> pixels, std::function<void(double)> progress)
    : pixels_(std::move(pixels)), progress_(std::move(progress)) {
  std::ranges::sort(pixels_);
  pixels_.erase(std::unique(pixels_.begin(), pixels_.end()), pixels_.end());
}

PixelProbe::Values PixelProbe::draw(Engine& engine, const Ensemble& ensemble) {
  values_.assign(ensemble.size() * pixels_.size(), 0);
  done_ += engine.run(ensemble, ensemble.maps(), *this, Delivery::once);
  engine.world().sum(values_);
  return {std::move(values_), pixels_.size()};
}

std::size_t PixelProbe::column(std::int64_t pixel) const {
  return std::ranges::lower_bound(pixels_, pixel) - pixels_.begin();
}

void PixelProbe::write(const PixelRun& run) {
  for (std::size_t i = column(run.first), end = column(run.first + std::ssize(run.values)); i < end;
       ++i)
    values_[run.map * pixels_.size() + i] = run.values[pixels_[i] - run.first];
}

bool PixelProbe::keep_going(double maps) {
  if (progress_) progress_(static_cast<double>(done_) + maps);
  return true;
}

}  // namespace ringwalk
