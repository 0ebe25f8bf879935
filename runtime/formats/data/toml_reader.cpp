// The tables of TOML 1.0. A later header may add to an earlier table, so the text is first read into a tree
// that can grow anywhere, and the value is built from that.
#include <absl/hash/hash.h>

#include "runtime/formats/data/readers.h"
#include "runtime/formats/data/toml_scanner.h"
#include "runtime/formats/display.h"
#include "runtime/memory/hash_map.h"
#include "runtime/text/text_hash.h"

namespace wcl::core {
namespace {

struct Node {
  // How a node came to be decides what may add to it.
  enum class Kind : std::uint8_t {
    Scalar,
    Array,
    InlineTable,
    ImpliedTable,  // Named only on the way to another header, so it may still get one of its own.
    DottedTable,   // Made by a dotted key.
    HeadedTable,
    ArrayOfTables
  };

  Kind kind;
  std::uint32_t depth = 1;
  std::uint32_t size = 0;
  std::uint32_t offset = 0;
  std::uint32_t key_offset = 0;
  std::string_view key{};
  Value scalar{};
  Node* first = nullptr;
  Node* last = nullptr;
  Node* next = nullptr;
};

struct Key {
  std::string_view text;
  std::size_t offset;
};

class TomlTree {
 public:
  explicit TomlTree(Budget& budget) : nodes_(budget), members_(&budget) {}

  Node& root() { return root_; }

  Node* find(const Node& table, std::string_view key) {
    if (table.size > kScannedMembers) {
      const auto found = members_.find({&table, hashable(key)});
      return found == members_.end() ? nullptr : found->second;
    }
    Node* member = table.first;
    while (member && member->key != key) member = member->next;
    return member;
  }

  Node& append(Node& parent, Node::Kind kind, std::size_t offset) {
    if (kind != Node::Kind::Scalar && parent.depth >= kMaxNesting) refuse_data_depth(offset);
    Node* node = nodes_.make(
        Node{.kind = kind, .depth = parent.depth + 1, .offset = static_cast<std::uint32_t>(offset)});
    (parent.last ? parent.last->next : parent.first) = node;
    ++parent.size;
    return *(parent.last = node);
  }

  // The table lacks the key.
  Node& add(Node& table, Key key, Node::Kind kind, std::size_t offset) {
    Node& node = append(table, kind, offset);
    node.key = key.text;
    node.key_offset = static_cast<std::uint32_t>(key.offset);
    if (table.size <= kScannedMembers) return node;
    for (Node* member = table.size == kScannedMembers + 1 ? table.first : &node; member;
         member = member->next)
      members_[{&table, hashable(member->key)}] = member;
    return node;
  }

 private:
  static constexpr std::uint32_t kScannedMembers = 12;

  Arena nodes_;
  Node root_{Node::Kind::HeadedTable};
  HashMap<std::pair<const Node*, absl::string_view>, Node*> members_;  // Of the tables that have more.
};

[[noreturn]] void refuse_again(Key key, const Node& earlier) {
  const bool is_closed = earlier.kind == Node::Kind::InlineTable || earlier.kind == Node::Kind::Array;
  refuse_data(Code::E019, key.offset,
              fmt::format("the key {} is defined twice", quote(Value::string(key.text))),
              is_closed ? "nothing can be added later to an inline table or array"
                        : "a key has one value, and a table is defined in one place");
}

class TomlParser {
 public:
  TomlParser(std::string_view text, Heap& heap, TomlTree& tree) : scanner_(text, heap), tree_(tree) {}

  void parse() {
    Node* table = &tree_.root();
    for (scanner_.skip_lines(); !scanner_.at_end(); scanner_.skip_lines()) {
      if (scanner_.peek() == '[') {
        table = &header();
      } else {
        entry(*table);
      }
      scanner_.finish_line();
    }
  }

 private:
  using enum Node::Kind;

  Key key() {
    scanner_.skip_blanks();
    const std::size_t offset = scanner_.offset();
    const std::string_view text = scanner_.key();
    scanner_.skip_blanks();
    return {text, offset};
  }

  Node& header() {
    const std::size_t offset = scanner_.offset();
    const bool is_element = scanner_.take("[[");
    if (!is_element) scanner_.expect("[");
    Node* table = &tree_.root();
    Key name = key();
    for (; scanner_.take("."); name = key()) {
      Node* inner = tree_.find(*table, name.text);
      if (inner && inner->kind < ImpliedTable) refuse_again(name, *inner);
      table = !inner                         ? &tree_.add(*table, name, ImpliedTable, offset)
              : inner->kind == ArrayOfTables ? inner->last
                                             : inner;
    }
    scanner_.expect(is_element ? "]]" : "]");
    Node* named = tree_.find(*table, name.text);
    const Node::Kind open_kind = is_element ? ArrayOfTables : ImpliedTable;
    if (named && named->kind != open_kind) refuse_again(name, *named);
    if (!named) named = &tree_.add(*table, name, open_kind, offset);
    if (is_element) return tree_.append(*named, HeadedTable, offset);
    named->kind = HeadedTable;
    named->offset = static_cast<std::uint32_t>(offset);
    return *named;
  }

  void entry(Node& outer) {
    Node* table = &outer;
    Key name = key();
    for (; scanner_.take("."); name = key()) {
      Node* inner = tree_.find(*table, name.text);
      if (inner && inner->kind != DottedTable && inner->kind != ImpliedTable) refuse_again(name, *inner);
      table = inner ? inner : &tree_.add(*table, name, DottedTable, name.offset);
      table->kind = DottedTable;
    }
    scanner_.expect("=");
    scanner_.skip_blanks();
    if (const Node* earlier = tree_.find(*table, name.text)) refuse_again(name, *earlier);
    fill(tree_.add(*table, name, next_kind(), scanner_.offset()));
  }

  Node::Kind next_kind() const {
    return scanner_.peek() == '[' ? Array : scanner_.peek() == '{' ? InlineTable : Scalar;
  }

  void fill(Node& node) {
    if (node.kind == Array) return fill_array(node);
    if (node.kind == InlineTable) return fill_inline_table(node);
    node.scalar = scanner_.scalar();
  }

  void fill_array(Node& array) {
    scanner_.expect("[");
    for (scanner_.skip_lines(); !scanner_.take("]"); scanner_.skip_lines()) {
      fill(tree_.append(array, next_kind(), scanner_.offset()));
      scanner_.skip_lines();
      if (!scanner_.take(",") && scanner_.peek() != ']') scanner_.refuse_here("a comma or `]`");
    }
  }

  void fill_inline_table(Node& table) {
    constexpr const char* kRule = "an inline table stands on one line, and has no comma after its last entry";
    scanner_.expect("{");
    scanner_.skip_blanks();
    if (scanner_.take("}")) return;
    do {
      scanner_.skip_blanks();
      if (scanner_.peek() == '}' || scanner_.peek() == '\n') scanner_.refuse_here("a key", kRule);
      entry(table);
      scanner_.skip_blanks();
    } while (scanner_.take(","));
    if (!scanner_.take("}")) scanner_.refuse_here("a comma or `}`", kRule);
  }

  TomlScanner scanner_;
  TomlTree& tree_;
};

void build(const Node& node, DataBuilder& builder) {
  if (node.kind == Node::Kind::Scalar) return builder.add_scalar(node.scalar, node.offset);
  const bool is_list = node.kind == Node::Kind::Array || node.kind == Node::Kind::ArrayOfTables;
  is_list ? builder.begin_list(node.offset) : builder.begin_map(node.offset);
  for (const Node* part = node.first; part; part = part->next) {
    if (!is_list) builder.key(part->key, part->key_offset);
    build(*part, builder);
  }
  is_list ? builder.end_list() : builder.end_map();
}

}  // namespace

void parse_toml(std::string_view text, DataBuilder& builder) {
  TomlTree tree(builder.heap().budget());
  TomlParser(text, builder.heap(), tree).parse();
  build(tree.root(), builder);
}

}  // namespace wcl::core
