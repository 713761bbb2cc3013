// ringwalk._engine, on which the package's Generator stands. Arrays pass by the buffer protocol
// alone, so that one binary serves every NumPy.
#include <pthread.h>
#include <pybind11/pybind11.h>
#include <pybind11/stl.h>
#include <sys/syscall.h>
#include <unistd.h>

#include <algorithm>
#include <bit>

#include "python/mpi4py_ranks.hpp"
#include "ringwalk/config/shared_config.hpp"
#include "ringwalk/config/text.hpp"
#include "ringwalk/error.hpp"
#include "ringwalk/grid/nested.hpp"
#include "ringwalk/parallel/cores.hpp"
#include "ringwalk/pipeline/map_maker.hpp"
#include "ringwalk/rings/fftw.hpp"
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

template <class Value>
std::span<Value> span_of(const py::buffer_info& array) {
  // A format may spell out this machine's own byte order, as those of h5py and ctypes do.
  const char* own_order = std::endian::native == std::endian::little ? "@=<" : "@=>!";
  const std::size_t start =
      std::min(array.format.find_first_not_of(own_order), array.format.size());
  if (array.format.substr(start) != py::format_descriptor<Value>::format() ||
      PyBuffer_IsContiguous(array.view(), 'C') == 0)
    throw InputError("the array must be contiguous, and hold floating-point numbers");
  return {static_cast<Value*>(array.ptr), static_cast<std::size_t>(array.size)};
}

// A message may quote a file's bytes.
py::str text_of(const std::string& bytes) {
  return py::bytes(bytes).attr("decode")("utf-8", "replace");
}

// From dicts, lists, bytes for scalars, None, and arrays of float64.
Node tree_of(py::handle value) {
  Node node;
  if (py::isinstance<py::dict>(value)) {
    node.kind = Node::Kind::map;
    for (const auto& [key, item] : value.cast<py::dict>())
      node.children.emplace_back(tree_of(item)).key = key.cast<std::string>();
  } else if (py::isinstance<py::list>(value)) {
    node.kind = Node::Kind::list;
    for (const py::handle item : value) node.children.push_back(tree_of(item));
  } else if (py::isinstance<py::bytes>(value)) {
    node.kind = Node::Kind::scalar;
    node.text = value.cast<std::string>();
  } else if (!value.is_none()) {
    const py::buffer_info array = value.cast<py::buffer>().request();
    const std::span numbers = span_of<double>(array);
    node.kind = Node::Kind::list;
    node.numbers.assign(numbers.begin(), numbers.end());
  }
  return node;
}

// Sets section.key, unless the tree is so malformed that the reader will refuse it.
void set_key(Node& tree, const std::string& section, const std::string& key, std::string text) {
  Node* node = &tree;
  for (const std::string& name : {section, key}) {
    if (node->kind != Node::Kind::map && node->kind != Node::Kind::null) return;
    node->kind = Node::Kind::map;
    if (node->find(name) == nullptr) node->children.emplace_back().key = name;
    node = node->find(name);
  }
  *node = {Node::Kind::scalar, "", key, std::move(text), {}};
}

using Text = std::optional<std::string>;

struct Engine {
  // The config is the file at `path`, or else `yaml`, or else `sections`.
  Engine(const Text& path, const Text& yaml, const py::object& sections, const Text& seed,
         const Text& threads, const py::object& comm) {
    Node tree = tree_of(sections);
    const std::unique_ptr<Ranks> world = ranks_of(comm);
    without_gil([&](const auto& keep_going) {
      const int cores = default_threads(*world);
      config = shared_config(*world, [&] {
        if (path)
          tree = config::parse_yaml(config::decode(config::read_bytes(*path), *path), *path);
        if (yaml) tree = config::parse_yaml(*yaml, "the pickled config");
        if (seed) set_key(tree, "samples", "seed", *seed);
        if (threads) set_key(tree, "parallel", "threads", *threads);
        const Node& count = nearest(tree, "parallel.threads");
        threads_given = count.key == "threads" && count.kind != Node::Kind::null;
        return read_config(std::move(tree), path ? table_folder(*path) : "");
      });
      threads_given = world->agree(nullptr, threads_given);
      if (!threads_given) config->sharing.threads = cores;
      config->sharing.cache_bytes = Options().cache_bytes;
      maker = std::make_unique<MapMaker>(config->design, *world, config->sharing, 1, [&] {
        if (!keep_going()) interrupted();
      });
    });
  }

  // In a child forked during a call, the maker is stuck halfway and not even fit to be destroyed.
  ~Engine() {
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

  void fill(std::int64_t first, std::int64_t count, std::int64_t step, const py::buffer& out,
            bool nested) {
    const py::buffer_info array = out.request(/*writable=*/true);
    const auto fill_as = [&](auto values) {
      use([&](const auto& keep_going) {
        if (!maker->fill({requested(first, count), requested(step, 1)}, values,
                         nested ? PixelOrder::nested : PixelOrder::ring, keep_going))
          interrupted();
      });
    };
    array.itemsize == 4 ? fill_as(span_of<float>(array)) : fill_as(span_of<double>(array));
  }

  // Of each pixel of these rings.
  void coordinates(const std::vector<std::int64_t>& rings, bool nested, const py::buffer& lat,
                   const py::buffer& lon) const {
    const std::array arrays{lat.request(true), lon.request(true)};
    const std::span latitudes = span_of<double>(arrays[0]);
    const std::span longitudes = span_of<double>(arrays[1]);
    const Grid& grid = config->design.grid;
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

  void power(const py::buffer& degrees) const {
    transform(degrees, [&](std::span<double> piece) {
      for (double& l : piece) l = config->design.spectrum.power(l);
    });
  }

  void covariance(const py::buffer& radians) const {
    transform(radians, [&](std::span<double> piece) {
      std::ranges::copy(config->design.spectrum.covariance(piece), piece.begin());
    });
  }

  [[nodiscard]] py::dict facts() const {
    using namespace py::literals;
    const Design& design = config->design;
    py::list rings;
    for (const Ring& ring : design.grid.rings())
      rings.append(py::make_tuple(ring.latitude, ring.size));
    return py::dict(
        "seed"_a = design.seed, "variance"_a = design.spectrum.variance(),
        "rectangular"_a = design.grid.rectangular(), "rings"_a = rings,
        "step"_a = config->time ? std::optional(config->time->step_and_unit()) : std::nullopt,
        "start"_a = config->time ? config->time->start : std::nullopt,
        "threads"_a = threads_given ? std::optional(config->sharing.threads) : std::nullopt);
  }

  std::optional<Config> config;
  std::unique_ptr<MapMaker> maker;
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
  py::class_<Engine>(module, "Engine", py::module_local())
      .def(py::init<const Text&, const Text&, const py::object&, const Text&, const Text&,
                    const py::object&>())
      .def_readonly("busy", &Engine::busy)
      .def_property_readonly("threads",
                             [](const Engine& engine) { return engine.config->sharing.threads; })
      .def("facts", &Engine::facts)
      .def("fill", &Engine::fill)
      .def("coordinates", &Engine::coordinates)
      .def("power", &Engine::power)
      .def("covariance", &Engine::covariance)
      .def("yaml", [](const Engine& engine) { return py::bytes(engine.config->yaml()); })
      .def("check",
           [](const Engine& engine, std::int64_t first, std::int64_t count, std::int64_t step) {
             engine.maker->check({requested(first, count), requested(step, 1)});
           })
      .def("select_rings",
           [](Engine& engine, const std::vector<std::int64_t>& rings) {
             engine.use([&](const auto& /*keep_going*/) { engine.maker->select_rings(rings); });
           })
      .def("notices", [](const Engine& engine) {
        py::list notices;
        for (const std::string& notice : engine.maker->notices()) notices.append(text_of(notice));
        return notices;
      });
}

}  // namespace ringwalk::python
