// Builds the tree from yaml-cpp's events. Its own tree hides duplicate keys, knows no merge keys,
// and sets no bound on what aliases expand to.
#include <fmt/format.h>
#include <yaml-cpp/eventhandler.h>
#include <yaml-cpp/exceptions.h>
#include <yaml-cpp/parser.h>

#include <algorithm>
#include <map>
#include <sstream>

#include "ringwalk/error.hpp"
#include "ringwalk/input/config/number_lists.hpp"
#include "ringwalk/input/config/text.hpp"
#include "ringwalk/input/config/tree.hpp"
#include "ringwalk/input/table/bytes.hpp"

namespace ringwalk::config {
namespace {

using table::is_digit;

constexpr std::size_t deepest_nesting = 16;
constexpr std::size_t most_keys = 256;
constexpr std::size_t most_brackets = 10'000;
constexpr std::size_t most_values = 300'000;

class TreeBuilder : public YAML::EventHandler {
 public:
  TreeBuilder(const std::string& text, NumberLists& lists, const std::string& name, bool numbered)
      : text_(text), lists_(lists), name_(name), numbered_(numbered) {}

  [[nodiscard]] std::string place(const YAML::Mark& mark) const {
    return numbered_ ? fmt::format("{}:{}", name_, std::max(mark.line, 0) + 1) : name_;
  }
  Node take_root() { return std::exchange(root_, {}); }

  void OnDocumentStart(const YAML::Mark& /*mark*/) override {}
  void OnDocumentEnd() override {}

  void OnNull(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    add(make(Node::Kind::null, mark), anchor);
  }
  void OnScalar(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                const std::string& value) override {
    Node node = make(Node::Kind::scalar, mark);
    if (!is_utf8(value))
      node.refuse("has a letter in an unknown encoding; save the config as UTF-8");
    if (value.find('\0') != std::string::npos)
      node.refuse("has a NUL character, at which a name would be cut short; remove it");
    node.text = value;
    watch_commas(node, static_cast<std::size_t>(mark.pos));
    add(std::move(node), anchor);
  }
  void OnAlias(const YAML::Mark& mark, YAML::anchor_t anchor) override {
    const auto known = anchors_.find(anchor);
    if (known == anchors_.end())
      throw InputError(place(mark) + ": an alias refers to itself; remove it");
    charge(known->second, open_.size());
    add(known->second, YAML::NullAnchor);
  }
  void OnSequenceStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                       YAML::EmitterStyle::value /*style*/) override {
    const bool holds_values = !open_.empty() && open_.back().key.value_or(Node{}).text == "values";
    open(Node::Kind::list, mark, anchor);
    if (!holds_values) return;
    if (auto list = lists_.extract(mark.pos)) open_.back().node.numbers = std::move(list.mapped());
  }
  void OnMapStart(const YAML::Mark& mark, const std::string& /*tag*/, YAML::anchor_t anchor,
                  YAML::EmitterStyle::value /*style*/) override {
    open(Node::Kind::map, mark, anchor);
  }
  void OnSequenceEnd() override { close(); }
  void OnMapEnd() override { close(); }

 private:
  struct Collection {
    Node node;
    YAML::anchor_t anchor;
    std::optional<Node> key{};    // read, and waiting for its value
    std::optional<Node> tight{};  // a list item that follows "digits," with no space
    bool spaced = false;          // some item follows ", "
  };

  // Counts what a node adds to the tree, each time that an alias or an anchor copies it.
  void charge(const Node& node, std::size_t depth) {
    values_ += 1 + (node.text.size() + node.numbers.size()) / 64;
    if (depth > deepest_nesting) {
      node.refuse(
          fmt::format("is nested more than {} deep, the limit for a config", deepest_nesting));
    }
    if (values_ > most_values) {
      node.refuse(fmt::format("the config expands to more than {} values, which is the limit",
                              most_values));
    }
    for (const Node& child : node.children) charge(child, depth + 1);
  }

  Node make(Node::Kind kind, const YAML::Mark& mark) {
    Node node{kind, place(mark), {}, {}, {}};
    charge(node, open_.size());
    return node;
  }

  // In [1,5, 2] the spacing suggests that 1,5 is one number. [1,5,2] and [1, 5, 2] are clear.
  void watch_commas(const Node& node, std::size_t at) {
    if (open_.empty() || open_.back().node.kind != Node::Kind::list) return;
    Collection& list = open_.back();
    if (list.node.children.empty() || at < 2 || at >= text_.size()) return;
    const bool whole_before =
        list.node.children.back().text.find_first_not_of("+-0123456789") == std::string::npos;
    if (text_[at - 1] != ',') {
      list.spaced = list.spaced || text_[text_.find_last_not_of(" \t", at - 1)] == ',';
    } else if (whole_before && is_digit(text_[at - 2]) && is_digit(text_[at]) &&
               node.text.find('.') == std::string::npos) {
      list.tight = node;
      list.tight->text = list.node.children.back().text + "," + node.text;
    }
    if (list.spaced && list.tight) {
      list.tight->refuse(
          fmt::format("'{}' may be one number with a decimal comma, or two; write a "
                      "decimal point, or a space after the comma",
                      list.tight->text));
    }
  }

  void open(Node::Kind kind, const YAML::Mark& mark, YAML::anchor_t anchor) {
    open_.push_back({make(kind, mark), anchor});
  }

  void close() {
    Collection done = std::move(open_.back());
    open_.pop_back();
    merge(done.node);
    add(std::move(done.node), done.anchor);
  }

  // "<<: *other" supplies the keys that the map lacks.
  static void merge(Node& map) {
    const Node* entry = map.find("<<");
    if (entry == nullptr) return;
    const std::vector<Node> sources =
        entry->kind == Node::Kind::list ? entry->children : std::vector{*entry};
    map.remove({"<<"});
    for (const Node& source : sources) {
      if (source.kind != Node::Kind::map)
        source.refuse("'<<' merges only keys with values; give it those");
      for (const Node& child : source.children) {
        if (map.find(child.key) == nullptr) insert(map, child);
      }
    }
  }

  static void insert(Node& map, Node entry) {
    if (map.children.size() == most_keys) {
      entry.refuse(
          fmt::format("has more than {} keys in one section, which is the limit", most_keys));
    }
    if (const Node* twin = map.find(entry.key)) {
      entry.refuse(
          fmt::format("duplicate key '{}', first given at {}; keep one", entry.key, twin->place));
    }
    map.children.push_back(std::move(entry));
  }

  void add(Node node, YAML::anchor_t anchor) {
    if (anchor != YAML::NullAnchor) {
      charge(node, 0);
      anchors_[anchor] = node;
    }
    if (open_.empty()) {
      root_ = std::move(node);
    } else if (Collection& parent = open_.back(); parent.node.kind == Node::Kind::list) {
      parent.node.children.push_back(std::move(node));
    } else if (parent.key) {
      node.key = parent.key->text;
      node.place = parent.key->place;
      parent.key.reset();
      insert(parent.node, std::move(node));
    } else {
      if (node.kind != Node::Kind::scalar) node.refuse("a key must be a plain word");
      parent.key = std::move(node);
    }
  }

  const std::string& text_;
  NumberLists& lists_;
  const std::string& name_;
  bool numbered_;
  std::vector<Collection> open_;
  std::map<YAML::anchor_t, Node> anchors_;
  std::size_t values_ = 0;
  Node root_;
};

// yaml-cpp queues all the brackets of a line before it reports the first, at some cost in memory.
void check_brackets(const std::string& text, const std::string& name) {
  std::size_t brackets = 0;
  std::size_t commas = 0;
  std::size_t line = 1;
  for (const char c : text) {
    if (c == '\n') ++line;
    if (c == '[' || c == '{') ++brackets;
    if (c == ',') ++commas;
    if (brackets > most_brackets || commas > most_values) {
      throw InputError(
          fmt::format("{}:{}: has more than {} brackets or {} values, the limit for a config", name,
                      line, most_brackets, most_values));
    }
  }
}

// Takes from `lists` those that it finds a place for.
Node build_tree(const std::string& text, NumberLists& lists, const std::string& name,
                bool numbered) {
  check_brackets(text, name);
  TreeBuilder builder(text, lists, name, numbered);
  std::istringstream stream(text);
  Node root;
  try {
    YAML::Parser parser(stream);
    // The bound matters: after a stray comma yaml-cpp reports empty documents for ever.
    for (int document = 0; parser.HandleNextDocument(builder); ++document) {
      Node next = builder.take_root();
      if (document > 8) next.refuse("is not valid YAML; look for a stray comma");
      if (next.kind == Node::Kind::null) continue;
      if (root.kind != Node::Kind::null)
        next.refuse("a second YAML document starts here; keep one to a file");
      root = std::move(next);
    }
  } catch (const YAML::Exception& error) {
    throw InputError(
        fmt::format("{}: is not valid YAML ({}); check the indentation, brackets and "
                    "quotes here and just above",
                    builder.place(error.mark), error.msg));
  }
  return root;
}

}  // namespace

Node parse_yaml(const std::string& text, const std::string& name, bool numbered) {
  NumberLists lists;
  Node root = build_tree(lift_number_lists(text, lists), lists, name, numbered);
  if (lists.empty()) return root;
  lists.clear();  // one was no list of values, but part of a comment or a string, say
  return build_tree(text, lists, name, numbered);
}

}  // namespace ringwalk::config
