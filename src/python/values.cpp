#include "python/values.hpp"

#include <pybind11/stl.h>

namespace ringwalk::python {

namespace py = pybind11;
using config::Node;

py::str text_of(const std::string& bytes) {
  return py::bytes(bytes).attr("decode")("utf-8", "replace");
}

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

std::shared_ptr<const Mesh> mesh_of(const py::object& points) {
  if (points.is_none()) return nullptr;
  auto mesh = std::make_shared<Mesh>();
  if (!points.attr("named").cast<bool>()) return mesh;
  for (const auto& [name, size] : points.attr("sizes").cast<py::dict>())
    mesh->dimensions.push_back({name.cast<std::string>(), size.cast<std::int64_t>()});
  mesh->latitudes = tree_of(points.attr("lat")).numbers;
  mesh->longitudes = tree_of(points.attr("lon")).numbers;
  return mesh;
}

}  // namespace ringwalk::python
