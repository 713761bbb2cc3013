#include "ringwalk/model/spectrum/fftw.hpp"

#include "ringwalk/error.hpp"

namespace ringwalk::fftw {
namespace {

// Constant, so that it is there for generators in static storage, whenever they come and go.
constinit std::mutex planner;

void destroy(fftw_plan made) {
  const std::scoped_lock lock(planner);
  fftw_destroy_plan(made);
}

}  // namespace

std::mutex& planner_mutex() { return planner; }

Plan plan(const std::function<fftw_plan()>& make) {
  std::unique_lock lock(planner);
  fftw_plan made = make();
  lock.unlock();
  if (made == nullptr) throw RunError("FFTW could not plan a transform");
  return {made, destroy};
}

}  // namespace ringwalk::fftw
