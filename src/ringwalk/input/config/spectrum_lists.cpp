#include "ringwalk/input/config/spectrum_lists.hpp"

#include <algorithm>
#include <utility>

#include "ringwalk/input/config/scalars.hpp"

namespace ringwalk::config {
namespace {

// Undoes store_spectra: `values` becomes a list of lists.
void split_by_lengths(Section& section) {
  if (!section.has("lengths")) return;
  const std::string name = section.name_of("lengths");
  Node& values = section.at("values");
  const std::vector<double> all = values.numbers.empty()
                                      ? read_reals(values, section.name_of("values"))
                                      : std::exchange(values.numbers, {});
  values.children.clear();
  std::span rest(all);
  for (Node& item : section.at("lengths").children) {
    const std::size_t length = read_whole(item, "an item of " + name, rest.size());
    values.children.push_back(list_node(values.place, rest.first(length)));
    rest = rest.subspan(length);
  }
  if (!rest.empty()) section.at("lengths").refuse(name + " must add up to the number of values");
}

}  // namespace

Node word_node(std::string key, std::string_view text) {
  return {Node::Kind::scalar, {}, std::move(key), std::string(text), {}};
}

Node list_node(const std::string& place, std::span<const double> numbers) {
  return {Node::Kind::list, place, {}, {}, {}, {numbers.begin(), numbers.end()}};
}

bool holds_lists(const Node& node) {
  return std::ranges::count(node.children, Node::Kind::list, &Node::kind) > 0;
}

bool read_origin(Section& section) {
  if (section.one_of({"path", "values"}) == "path") {
    if (section.has("lengths"))
      section.at("lengths").refuse(section.name_of("lengths") +
                                   " goes only with values; remove it");
    return true;
  }
  for (const std::string_view key : {"column", "l_column", "hdu"}) {
    if (section.has(key))
      section.at(key).refuse(section.name_of(key) + " goes only with a path; remove it");
  }
  split_by_lengths(section);
  return false;
}

void store_spectra(Node& section, const Spectra& spectra) {
  Node values{Node::Kind::list, section.place, "values", {}, {}};
  Node lengths{Node::Kind::list, section.place, "lengths", {}, {}};
  for (const std::vector<double>& spectrum : spectra) {
    values.numbers.insert(values.numbers.end(), spectrum.begin(), spectrum.end());
    lengths.children.push_back(word_node({}, std::to_string(spectrum.size())));
  }
  section.children.clear();
  section.children.push_back(std::move(values));
  section.children.push_back(std::move(lengths));
}

std::vector<double> ListReader::operator()(Node& list) const {
  if (list.kind == Node::Kind::null) return {};
  std::vector<double> values = listed_values(list, name, quantity, degrees);
  list.numbers = std::vector<double>();  // a matrix is large
  return values;
}

Convention read_convention(Section& sky) {
  return static_cast<Convention>(sky.choice("convention", {"cosmo", "iau"}));
}

void store_sky_keys(Node& sky, const std::string& key, std::span<const std::string_view> names,
                    Convention convention) {
  Node& list = sky.children.emplace_back(Node{Node::Kind::list, sky.place, key, {}, {}});
  for (const std::string_view name : names) list.children.push_back(word_node({}, name));
  sky.children.push_back(word_node("convention", convention == Convention::iau ? "iau" : "cosmo"));
}

}  // namespace ringwalk::config
