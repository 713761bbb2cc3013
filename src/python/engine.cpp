// ringwalk._engine, on which the package's Generator stands.
#include <pthread.h>
#include <pybind11/complex.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>

#include "python/mpi4py_ranks.hpp"
#include "python/readers.hpp"
#include "python/values.hpp"
#include "ringwalk/engine/arrays/map_maker.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/input/config/shared_config.hpp"
#include "ringwalk/input/config/text.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/model/covariance.hpp"
#include "ringwalk/model/grid/nested.hpp"
#include "ringwalk/model/spectrum/fftw.hpp"
#include "ringwalk/parallel/cores.hpp"
#include "ringwalk/sources/harmonic/alm.hpp"
#include "ringwalk/stopwatch.hpp"

namespace ringwalk::python {
namespace {

namespace py = pybind11;
using config::Node;

// Calls work(keep_going), where keep_going turns false once a signal's handler has raised.
void without_gil(auto&& work) {
  std::exception_ptr raised;
  Stopwatch clock;
  const std::function<bool()> keep_going = [&] {
    if (!raised && clock.seconds() > 0.05) {
      if (syscall(SYS_gettid) == getpid()) {  // only the main thread handles signals
        const py::gil_scoped_acquire gil;
        if (PyErr_CheckSignals() != 0) raised = std::make_exception_ptr(py::error_already_set());
      }
      clock.lap();
    }
    return !raised;
  };
  // Not in a destructor: at exit, Python ends a daemon thread by unwinding from RestoreThread.
  PyThreadState* thread = PyEval_SaveThread();
  const std::exception_ptr error = Ranks::attempt([&] { work(keep_going); });
  PyEval_RestoreThread(thread);
  if (raised || error) std::rethrow_exception(raised ? raised : error);
}

[[noreturn]] void interrupted() { throw RunError("the work was interrupted on another rank"); }

using Text = std::optional<std::string>;
using Layer = std::optional<std::int64_t>;
using Pair = std::array<std::int64_t, 2>;

py::dict sizes_of(const std::vector<Dimension>& dimensions) {
  py::dict sizes;
  for (const auto& [name, size] : dimensions) sizes[text_of(name)] = size;
  return sizes;
}

struct Binding {
  // The config is the file at `path`, or else `yaml`, or else `sections`. Its grid gets any
  // `points`.
  Binding(const Text& path, const Text& yaml, const py::object& sections, const py::object& points,
          const Text& seed, const Text& threads, const py::object& comm) {
    Node tree = tree_of(sections);
    mesh = mesh_of(points);
    const std::unique_ptr<Ranks> world = ranks_of(comm);
    without_gil([&](const auto& keep_going) {
      const int cores = default_threads(*world);
      config = shared_config(*world, [&] {
        if (path)
          tree = config::parse_yaml(config::decode(config::read_bytes(*path), *path), *path);
        if (yaml) tree = config::parse_yaml(*yaml, "the pickled config");
        if (Node* grid = tree.find("grid")) grid->mesh = mesh;
        if (seed) set_key(tree, "samples", "seed", *seed);
        if (threads) set_key(tree, "parallel", "threads", *threads);
        const Node& count = nearest(tree, "parallel.threads");
        threads_given = count.key == "threads" && count.kind != Node::Kind::null;
        return read_config(std::move(tree), path ? table_folder(*path) : "");
      });
      threads_given = world->agree(nullptr, threads_given);
      if (!threads_given) config->sharing.threads = cores;
      config->sharing.cache_bytes = Options().cache_bytes;
      const auto pause = [&] {
        if (!keep_going()) interrupted();
      };
      maker = std::make_unique<MapMaker>(
          config->design, *world,
          EngineSetting{.seed = config->seed, .sharing = config->sharing, .pause = pause},
          config->notices);
      // Now, since `lat` and a pickle are no collective calls.
      mesh = maker->whole_mesh();
    });
  }

  // In a child forked during a call, the maker is stuck halfway and not even fit to be destroyed.
  ~Binding() {
    if (busy) std::ignore = maker.release();
  }

  void use(auto&& work) {
    busy = true;
    without_gil([&](const auto& keep_going) {
      const std::exception_ptr error = Ranks::attempt([&] { work(keep_going); });
      busy = false;
      if (error) std::rethrow_exception(error);
    });
  }

  void fill(std::int64_t first, std::int64_t count, std::int64_t step, Layer layer,
            const py::buffer& out, bool nested) {
    const py::buffer_info array = out.request(/*writable=*/true);
    const auto fill_as = [&](auto values) {
      use([&](const auto& keep_going) {
        if (!maker->fill({requested(first, count), requested(step, 1), layer}, values,
                         nested ? PixelOrder::nested : PixelOrder::ring, keep_going))
          interrupted();
      });
    };
    array.itemsize == 4 ? fill_as(span_of<float>(array)) : fill_as(span_of<double>(array));
  }

  void select_points(const py::buffer& lat, const py::buffer& lon, bool masked) {
    const std::array arrays{lat.request(), lon.request()};
    const std::span latitudes = span_of<double>(arrays[0]);
    const std::span longitudes = span_of<double>(arrays[1]);
    use([&](const auto& /*keep_going*/) {
      maker->select_points(latitudes, longitudes, masked ? Masks::allowed : Masks::refused);
    });
  }

  // The config's own points, as the sizes of their axes and the bytes of their coordinates. They
  // are given once.
  py::tuple take_mesh() {
    const auto bytes_of = [](const std::vector<double>& values) {
      return py::bytes(reinterpret_cast<const char*>(values.data()),
                       values.size() * sizeof(double));
    };
    const std::shared_ptr<const Mesh> taken = std::move(mesh);
    return py::make_tuple(sizes_of(taken->dimensions), bytes_of(taken->latitudes),
                          bytes_of(taken->longitudes));
  }

  void alm(std::int64_t sample, std::int64_t step, Layer layer, std::int64_t lmax,
           const py::buffer& out) const {
    const Ensemble ensemble = maker->check({requested(sample, 1), requested(step, 1), layer});
    const py::buffer_info array = out.request(true);
    const std::span values = span_of<std::complex<double>>(array);
    without_gil([&](const auto& /*keep_going*/) {
      draw_alm(config->design, config->seed, ensemble, lmax, values);
    });
  }

  // Of each pixel of these rings.
  void coordinates(const std::vector<std::int64_t>& rings, bool nested, const py::buffer& lat,
                   const py::buffer& lon) const {
    const std::array arrays{lat.request(true), lon.request(true)};
    const std::span latitudes = span_of<double>(arrays[0]);
    const std::span longitudes = span_of<double>(arrays[1]);
    const Grid& grid = config->design.grid();
    std::vector<std::int64_t> places(grid.longest_ring());
    std::int64_t next = 0;
    without_gil([&](const auto& keep_going) {
      for (const std::int64_t index : rings) {
        if (!keep_going()) return;
        const Ring& ring = grid.rings().at(index);
        if (nested) nested_indices(grid, index, places);
        for (std::int64_t pixel = 0; pixel < ring.size; ++pixel, ++next) {
          const std::int64_t place = nested ? places[pixel] : next;
          if (place >= std::min(std::ssize(latitudes), std::ssize(longitudes)))
            throw InputError("the arrays are too short for these rings");
          latitudes[place] = ring.latitude;
          longitudes[place] = ring.longitude(pixel);
        }
      }
    });
  }

  // Has `function` turn the values into its results, in pieces short enough for Ctrl-C.
  static void transform(const py::buffer& values, auto&& function) {
    const py::buffer_info array = values.request(true);
    std::span rest = span_of<double>(array);
    without_gil([&](const auto& keep_going) {
      while (!rest.empty() && keep_going()) {
        const std::span piece = rest.first(std::min<std::size_t>(rest.size(), 128));
        function(piece);
        rest = rest.subspan(piece.size());
      }
    });
  }

  void power(const py::buffer& degrees, Pair layers, Pair components) const {
    transform(degrees, [&](std::span<double> piece) {
      for (double& l : piece)
        l = model_power(config->design.field(), {layers[0], components[0]},
                        {layers[1], components[1]}, l);
    });
  }

  void covariance(const py::buffer& radians, Pair layers, Pair components) const {
    transform(radians, [&](std::span<double> piece) {
      std::ranges::copy(model_covariance(config->design.field(), {layers[0], components[0]},
                                         {layers[1], components[1]}, piece),
                        piece.begin());
    });
  }

  [[nodiscard]] py::dict facts() const {
    using namespace py::literals;
    const Design& design = config->design;
    py::list rings;
    for (const Ring& ring : design.grid().rings())
      rings.append(py::make_tuple(ring.latitude, ring.size));
    const Layers layers = design.field().layers.value_or(Layers());
    py::list layer_names;
    for (const std::string& name : layers.names) layer_names.append(text_of(name));
    return py::dict(
        "seed"_a = config->seed, "fields"_a = sizes_of(maker->axes().fields),
        "layers_at"_a = layers.at, "layer_names"_a = layer_names,
        "components"_a = design.field().components,
        "points"_a = design.grid().kind() == Grid::Kind::points,
        "rectangular"_a = design.grid().rectangular(), "rings"_a = rings,
        "lmax"_a = design.field().spectrum.lmax(),
        "step"_a = config->time ? std::optional(config->time->step_and_unit()) : std::nullopt,
        "start"_a = config->time ? config->time->start : std::nullopt,
        "threads"_a = threads_given ? std::optional(config->sharing.threads) : std::nullopt);
  }

  std::optional<Config> config;
  std::unique_ptr<MapMaker> maker;
  std::shared_ptr<const Mesh> mesh;
  bool threads_given = false;
  bool busy = false;
};

}  // namespace

PYBIND11_MODULE(_engine, module) {
  // A child must not inherit the planner's lock from a thread that it does not have.
  const auto unlock = [] { fftw::planner_mutex().unlock(); };
  pthread_atfork([] { fftw::planner_mutex().lock(); }, unlock, unlock);

  py::register_local_exception_translator([](std::exception_ptr error) {
    try {
      std::rethrow_exception(std::move(error));
    } catch (const InputError& refusal) {
      PyErr_SetObject(PyExc_ValueError, text_of(refusal.what()).ptr());
    }
  });

  module.attr("version") = RINGWALK_VERSION;
  module.attr("most_points") = limits::points;
  bind_readers(module);
  py::class_<Binding>(module, "Engine", py::module_local())
      .def(py::init<const Text&, const Text&, const py::object&, const py::object&, const Text&,
                    const Text&, const py::object&>())
      .def_readonly("busy", &Binding::busy)
      .def_property_readonly("threads",
                             [](const Binding& engine) { return engine.config->sharing.threads; })
      .def("facts", &Binding::facts)
      .def("fill", &Binding::fill)
      .def("coordinates", &Binding::coordinates)
      .def("select_points", &Binding::select_points)
      .def("take_mesh", &Binding::take_mesh)
      .def("alm", &Binding::alm)
      .def("alm_lmax", [](const Binding& engine) { return alm_lmax(engine.config->design); })
      .def("variance",
           [](const Binding& engine, std::int64_t layer, std::int64_t component) {
             return map_variance(engine.config->design.field(), {layer, component});
           })
      .def("power", &Binding::power)
      .def("covariance", &Binding::covariance)
      .def("yaml", [](const Binding& engine) { return py::bytes(engine.config->yaml()); })
      .def("check",
           [](const Binding& engine, std::int64_t first, std::int64_t count, std::int64_t step) {
             engine.maker->check({requested(first, count), requested(step, 1)});
           })
      .def("select_rings",
           [](Binding& engine, const std::vector<std::int64_t>& rings) {
             engine.use([&](const auto& /*keep_going*/) { engine.maker->select_rings(rings); });
           })
      .def("notices", [](const Binding& engine) {
        py::list notices;
        for (const std::string& notice : engine.maker->notices()) notices.append(text_of(notice));
        return notices;
      });
}

}  // namespace ringwalk::python
