// The C interface, and what the Fortran module needs beyond it.
#include <fmt/format.h>
#include <fmt/ranges.h>
#include <mpi.h>

#include <array>
#include <cfenv>
#include <cstdio>
#include <memory>
#include <numeric>

#include "c/ringwalk.h"  // after mpi.h
#include "ringwalk/engine/arrays/map_maker.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/input/config/shared_config.hpp"
#include "ringwalk/parallel/communicator.hpp"

using ringwalk::InputError;
using ringwalk::Ranks;

struct ringwalk_generator {
  ringwalk_generator(const ringwalk::Config& config, const Ranks& world)
      : maker(config.design, world, {.seed = config.seed, .sharing = config.sharing},
              config.notices) {
    gather_notices();
  }

  void gather_notices() {
    for (; gathered < maker.notices().size(); ++gathered)
      notices += maker.notices()[gathered] + "\n";
  }

  ringwalk::MapMaker maker;
  std::string notices;
  std::size_t gathered = 0;
};

namespace {

thread_local std::array<char, 4096> last_error;

int failure(int status, const char* message) {
  std::snprintf(last_error.data(), last_error.size(), "%s", message);
  return status;
}

// Models often trap floating-point exceptions or flush small numbers to zero. The work runs with
// neither, and leaves the caller's modes and flags as they were.
int status_of(auto&& work) noexcept {
  std::fenv_t callers;
  std::fegetenv(&callers);
  std::fesetenv(FE_DFL_ENV);
  int status = RINGWALK_OK;
  try {
    work();
  } catch (const InputError& error) {
    status = failure(RINGWALK_BAD_INPUT, error.what());
  } catch (const std::exception& error) {
    status = failure(RINGWALK_FAILED, error.what());
  } catch (...) {
    status = failure(RINGWALK_FAILED, "an exception of unknown type");
  }
  std::fesetenv(&callers);
  return status;
}

auto& maker_of(auto* generator) {
  if (generator == nullptr) throw InputError("there is no generator; create it first");
  return generator->maker;
}

template <class World>
int create(const char* text, ringwalk_generator** generator, auto... communicator) {
  if (generator != nullptr) *generator = nullptr;
  return status_of([&] {
    const World world{communicator...};
    world.together([&] {
      if (generator == nullptr) throw InputError("the place for the generator is NULL");
    });
    ringwalk::Config config = shared_config(world, [&] {
      return ringwalk::parse_config(text == nullptr ? "" : text, "config", {}, "");
    });
    config.sharing.cache_bytes = ringwalk::Options().cache_bytes;
    *generator = std::make_unique<ringwalk_generator>(config, world).release();
  });
}

// The caller counts rings from `first`.
int select_from(std::int64_t first, ringwalk_generator* generator, const std::int64_t* rings,
                std::int64_t count) {
  return status_of([&] {
    ringwalk::MapMaker& maker = maker_of(generator);
    const std::int64_t last = first + ringwalk_ring_count(generator) - 1;
    std::vector<std::int64_t> indices;
    maker.world().together([&] {
      if (last < first) return;  // points, which the maker refuses in its own words
      if (count < 0 || (count > 0 && rings == nullptr))
        throw InputError("the list of rings is NULL, or its count is negative");
      for (const std::int64_t ring : std::span(rings, count)) {
        if (ring < first || ring > last)
          throw InputError(
              fmt::format("there is no ring {}; they are {} to {}", ring, first, last));
        indices.push_back(ring - first);
      }
    });
    maker.select_rings(indices);
  });
}

int select_points(ringwalk_generator* generator, const double* latitudes, const double* longitudes,
                  std::int64_t count, bool same_shape) {
  return status_of([&] {
    ringwalk::MapMaker& maker = maker_of(generator);
    maker.world().together([&] {
      if (!same_shape)
        throw InputError(
            "lat and lon differ in shape; give a latitude and a longitude for each point");
      if (count < 0 || (count > 0 && (latitudes == nullptr || longitudes == nullptr)))
        throw InputError("a list of coordinates is NULL, or their count is negative");
    });
    maker.select_points(std::span(latitudes, count), std::span(longitudes, count));
    generator->gather_notices();
  });
}

// A Fortran array with its axes in another order has the right size too, and would get a scrambled
// sample. Axes may be split or merged, as long as the pixels come first.
void check_order(const ringwalk::MapMaker& maker, std::vector<std::int64_t> extents) {
  const ringwalk::Grid& grid = maker.design().grid();
  const ringwalk::Ensemble one = maker.axes().ensemble({0, 1});
  std::erase(extents, 1);
  const std::int64_t size =
      std::reduce(extents.begin(), extents.end(), std::int64_t{1}, std::multiplies());
  if (extents.size() < 2 || size == 0 || size != one.size() * maker.pixels()) return;

  std::vector<std::int64_t> shape{maker.pixels()};
  if (grid.rectangular()) shape = {grid.longest_ring(), maker.pixels() / grid.longest_ring()};
  const bool latitude_first = grid.rectangular() && shape[0] != shape[1] &&
                              extents[0] == shape[1] && extents[1] == shape[0];
  std::vector<std::int64_t> fields{one.components, one.layers};
  std::erase(fields, 1);
  const bool fields_last = fields.empty() || extents.back() == one.size() ||
                           std::equal(fields.rbegin(), fields.rend(), extents.rbegin());
  if (!latitude_first && fields_last) return;
  shape.insert(shape.end(), fields.begin(), fields.end());
  throw InputError(fmt::format("the array has the shape ({}); give it ({}), with {} first{}{}",
                               fmt::join(extents, ", "), fmt::join(shape, ", "),
                               grid.rectangular() ? "longitude" : "the pixels",
                               one.components > 1 ? ", then the components" : "",
                               one.layers > 1 ? ", and the layers last" : ""));
}

template <class Value>
int fill_array(ringwalk_generator* generator, std::int64_t sample, std::int64_t step, Value* values,
               std::int64_t size) {
  return status_of([&] {
    maker_of(generator).fill({ringwalk::requested(sample, 1), ringwalk::requested(step, 1)},
                             std::span(values, values == nullptr || size < 0 ? 0 : size));
    generator->gather_notices();
  });
}

}  // namespace

extern "C" {

const char* ringwalk_error() { return last_error.data(); }

int ringwalk_create(const char* config, ringwalk_generator** generator) {
  return create<ringwalk::Solo>(config, generator);
}

int ringwalk_create_mpi(const char* config, MPI_Comm communicator, ringwalk_generator** generator) {
  return create<ringwalk::Communicator>(config, generator, communicator);
}

void ringwalk_destroy(ringwalk_generator* generator) { delete generator; }

const char* ringwalk_notices(const ringwalk_generator* generator) {
  return generator == nullptr ? "" : generator->notices.c_str();
}

uint64_t ringwalk_seed(const ringwalk_generator* generator) {
  return generator == nullptr ? 0 : generator->maker.seed();
}

int64_t ringwalk_ring_count(const ringwalk_generator* generator) {
  return generator == nullptr ? 0 : std::ssize(generator->maker.design().grid().rings());
}

int ringwalk_get_ring(const ringwalk_generator* generator, int64_t index, ringwalk_ring* ring) {
  return status_of([&] {
    const std::vector<ringwalk::Ring>& rings = maker_of(generator).design().grid().rings();
    if (index < 0 || index >= std::ssize(rings))
      throw InputError(
          fmt::format("there is no ring {}; they are 0 to {}", index, rings.size() - 1));
    if (ring == nullptr) throw InputError("the place for the ring is NULL");
    const ringwalk::Ring& found = rings[index];
    *ring = {found.latitude, found.longitude(0), 360 / static_cast<double>(found.circle),
             found.size};
  });
}

int ringwalk_select_rings(ringwalk_generator* generator, const int64_t* rings, int64_t count) {
  return select_from(0, generator, rings, count);
}

int ringwalk_select_points(ringwalk_generator* generator, const double* latitudes,
                           const double* longitudes, int64_t count) {
  return select_points(generator, latitudes, longitudes, count, true);
}

int64_t ringwalk_layer_count(const ringwalk_generator* generator) {
  return generator == nullptr ? 0 : generator->maker.axes().ensemble({0, 1}).layers;
}

int64_t ringwalk_component_count(const ringwalk_generator* generator) {
  return generator == nullptr ? 0 : generator->maker.axes().ensemble({0, 1}).components;
}

int64_t ringwalk_pixels(const ringwalk_generator* generator) {
  return generator == nullptr ? 0 : generator->maker.pixels();
}

int ringwalk_fill(ringwalk_generator* generator, int64_t sample, int64_t step, double* values,
                  int64_t size) {
  return fill_array(generator, sample, step, values, size);
}

int ringwalk_fill_float(ringwalk_generator* generator, int64_t sample, int64_t step, float* values,
                        int64_t size) {
  return fill_array(generator, sample, step, values, size);
}

// The rest serves the Fortran module alone.

int ringwalk_fortran_create(const char* config, int handle, ringwalk_generator** generator) {
  // MPI aborts if it converts a handle while it is not running. The communicator says so instead.
  int initialised = 0;
  MPI_Initialized(&initialised);
  MPI_Comm communicator = MPI_COMM_NULL;
  if (initialised != 0 && !ringwalk::mpi_finalised()) communicator = MPI_Comm_f2c(handle);
  return ringwalk_create_mpi(config, communicator, generator);
}

int ringwalk_fortran_select(ringwalk_generator* generator, const int64_t* rings, int64_t count) {
  return select_from(1, generator, rings, count);
}

int ringwalk_fortran_select_points(ringwalk_generator* generator, const double* latitudes,
                                   const double* longitudes, int64_t count, int same_shape) {
  return select_points(generator, latitudes, longitudes, count, same_shape != 0);
}

int ringwalk_fortran_check_order(ringwalk_generator* generator, const int64_t* extents, int rank) {
  return status_of([&] {
    const ringwalk::MapMaker& maker = maker_of(generator);
    maker.world().together([&] { check_order(maker, {extents, extents + rank}); });
  });
}

}  // extern "C"
