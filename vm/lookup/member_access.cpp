#include "vm/lookup/member_access.h"

#include <vector>

#include "ir/compute.h"
#include "runtime/fault/fault.h"
#include "runtime/fault/suggest.h"
#include "vm/lookup/attributes.h"
#include "vm/lookup/block_finder.h"
#include "vm/lookup/children.h"
#include "vm/store/reporter.h"
#include "vm/store/store.h"
#include "vm/store/tracer.h"
#include "vm/structure/gatherer.h"
#include "vm/structure/search.h"

namespace wcl::core {

// What a block has even where nothing is written.
Value MemberAccess::own_member(Block& block, std::string_view text) {
  if (const Schema* schema = schema_of(block)) {
    const auto is_optional = [&](const Schema& one) { return one.find(text) && one.find(text)->is_optional; };
    if (const Field* field = schema->find(text); field && field->is_id && block.head.id_size != 0)
      return Value::string(block.head.id());
    if (is_optional(*schema) || std::ranges::any_of(schema->variants, is_optional)) return {};
  }
  if ((text == "id" || text == "name") && block.head.id_size != 0) return Value::string(block.head.id());
  return text == "kind" && block.scope.body->name ? Value::string(block.scope.body->name->text) : kAbsent;
}

Step<Value> MemberAccess::block_member(Block& block, const Name* name, std::string_view text,
                                       const View& view) {
  store_.territory().require_searchable(block);
  if (block.head.is_sealed() && !tracer_.is_on() && !(view.has(Viewpoint::kHeader) && is_open(block.scope))) {
    // Only what sealing cannot have changed is taken from the printed body.
    const Value printed = Fields(Value::block(&block.head)).find(text);
    if (store_.marks_sensitive() && !printed.is(Tag::Empty)) return printed;
    if (printed.tag() <= Tag::Identifier) return printed.without(Value::kSensitive);
  }
  if (name) {
    if (const Step<Value> found = attributes_.attribute(block, name, {.view = &view}); !found.is_absent())
      return found;
    if (const Step<Value> found = children_.kind_in(block.scope, name, view); !found.is_absent())
      return found;
  }
  if (view.has(Viewpoint::kNoOwn)) return kAbsent;
  const Value own = own_member(block, text);
  if (!block.scope.body->has(Body::kHoldsIds)) return own;
  // A computed ID hides none of those, or a child could not be named after the `id` of its parent's peers.
  Found found;
  const Progress progress = own.is(Tag::Empty)
                                ? children_.any_with_id(block.scope, text, nullptr, view, found)
                                : children_.written_with_id(block.scope, text, nullptr, &view, false, found);
  if (progress != Progress::Ready) return progress;
  return found.empty() ? own : finder_.only_block(found, text);
}

// Absent if the kind is a map that lacks the key.
Step<Value> MemberAccess::kind_member(Value kind, const Name* name, std::string_view text, const View& view) {
  const View from = kind.depth() != 0 ? view.with(Viewpoint::kBare) : view;
  Found written;
  const Progress progress = children_.written_with_id(*kind.pointer<Scope>(), text,
                                                      image_.names.at(kind.size()), &from, true, written);
  if (progress != Progress::Ready) return progress;
  if (!written.empty()) return written[0];
  const Step<Value> whole = children_.grouped(kind, view);
  if (!whole.is_ready()) return whole;
  if (whole.is(Tag::Block)) return block_member(block_of(*whole), name, text, view);
  const Value found = whole->is_map() ? Fields(*whole).find(text) : kAbsent;
  // A macro's own blocks of a kind do not hide the module's others.
  const bool looks_further = found.is(Tag::Empty) && !holds_members(*kind.pointer<Scope>());
  const Step<Value> outer = looks_further
                                ? children_.kind_in(store_.root_scope(), image_.names.at(kind.size()),
                                                    from.with(Viewpoint::kKeepsKind))
                                : found;
  return looks_further && outer.is(Tag::Kind) ? kind_member(*outer, name, text, view)
         : outer.is_ready()                   ? found
                                              : outer;
}

Step<Value> MemberAccess::member_of(Value object, const Name* name, std::string_view text, const View& view) {
  const bool is_lenient = view.has(Viewpoint::kLenient);
  Step<Value> found = kAbsent;
  if (object.is(Tag::Identifier)) {
    const Step<Value> named = finder_.reference(object, nullptr, view);
    if (!named.is_ready()) return named;
    object = *named;
  }
  if (object.is_map()) {
    const Fields fields(object);
    const std::uint32_t index = fields.shape().find(text);
    if (index < fields.size())
      found = store_.marks_sensitive() && fields.is_sensitive(index)
                  ? fields.value(index).with(Value::kSensitive)
                  : fields.value(index);
  } else if (object.is(Tag::Block)) {
    found = block_member(block_of(object), name, text, view);
  } else if (object.is(Tag::Kind)) {
    found = kind_member(object, name, text, view);
    if (found.is_absent() && !is_lenient) object = children_.grouped(object, view).settled();
  }
  if (!found.is_absent() || is_lenient) return found;
  const Schema* schema = object.is(Tag::Block) ? schema_of(block_of(object)) : nullptr;
  if (const Field* field = schema ? schema->find(text) : nullptr;
      field && !field->is_optional && !view.has(Viewpoint::kHeader)) {
    reporter_.report_missing(block_of(object), *field);
    return kFailed;
  }
  refuse_member(object, text);
}

Step<Value> MemberAccess::index_of(Value object, Value index, const View& view) {
  const bool is_lenient = view.has(Viewpoint::kLenient);
  if (index.is_text() &&
      (object.is_map() || object.is(Tag::Block) || object.is(Tag::Kind) || object.is(Tag::Identifier))) {
    heap_.tick_bytes(index.size());
    const Step<Value> holder = object.is(Tag::Identifier) ? finder_.reference(object, nullptr, view) : object;
    if (!holder.is_ready()) return holder;
    const Name* name = holder->is_map() ? nullptr : image_.names.find(index.text());
    const Step<Value> found = member_of(*holder, name, index.text(), view.with(Viewpoint::kLenient));
    return found.is_absent() && !is_lenient ? Value() : found;
  }
  if (object.is(Tag::Kind)) {
    const Step<Value> blocks = children_.grouped(object, view);
    if (!blocks.is_ready()) return blocks;
    object = *blocks;
  }
  if (object.is(Tag::Tensor)) object = object.as_tensor().nested;
  if (!object.is_sequence() || !index.is(Tag::Int)) {
    if (is_lenient) return kAbsent;
    if (object.is_sequence()) fail(Code::E050, "a list's index must be an int, not {}", with_article(index));
    if (object.is_map() || object.is(Tag::Block))
      throw Fault{Code::E050, fmt::format("a key must be a string, not {}", with_article(index)),
                  index.is(Tag::Int) || index.is(Tag::Bool)
                      ? "convert it with `to_string`; the keys of `group_by` and `index_by` are strings too"
                      : ""};
    fail(Code::E050, "{} cannot be indexed", with_article(object));
  }
  if (index.as_int() >= 0 && index.as_int() < object.size())
    return Sequence(object)[static_cast<std::uint32_t>(index.as_int())];
  if (is_lenient) return kAbsent;
  fail(Code::E054, "the index {} is outside this list of {} element{}", index.as_int(), object.size(),
       object.size() == 1 ? "" : "s");
}

Step<bool> MemberAccess::has_member(Block& block, std::string_view key) {
  heap_.tick_bytes(key.size());
  const Name* name = image_.names.find(key);
  if (!name) return false;
  const Gathered found(members_);
  Search search{name, MadeNames::kAttribute};
  if (const Progress progress = gatherer_.gather(block.scope, search); progress != Progress::Ready)
    return progress;
  if (found.size() > 0) return true;
  const Step<Value> kind =
      children_.kind_in(block.scope, name, {&store_.root_scope(), kNone, Viewpoint::kKeepsKind});
  if (!kind.is_ready()) return kind.progress();
  if (!kind.is_absent()) return true;
  const Step<const Field*> field = attributes_.defaulted_field(block, name, nullptr);
  if (!field.is_ready()) return field.progress();
  return *field != nullptr;
}

std::string MemberAccess::nearest_member(Value object, std::string_view text) {
  Suggestion suggestion(text);
  for (std::uint32_t i = 0; object.is_map() && i < Fields(object).size(); ++i)
    suggestion.consider(Fields(object).key(i));
  if (object.is_map()) return suggestion.note_or("if it may be absent, `get(map, key, default)` reads it");
  if (!object.is(Tag::Block)) return "";
  Block& block = block_of(object);
  const auto consider = [&](const Scope& scope) {
    for (const Item& item : scope.layout().items) {
      if (item.is_output() && item.name->text != text) suggestion.consider(item.name->text);
    }
  };
  consider(block.scope);
  for (Fragment* fragment : is_open(block.scope) ? merged_of(block).fragments : std::span<Fragment*>())
    consider(fragment->block().scope);
  return suggestion.note();
}

void MemberAccess::refuse_member(Value object, std::string_view text) {
  std::string note = reporter_.is_worth_a_suggestion(Code::E054) ? nearest_member(object, text) : "";
  if (object.is_map()) throw Fault{Code::E054, fmt::format("there is no key `{}`", text), std::move(note)};
  if (!object.is(Tag::Block)) {
    const bool is_blocks = object.is(Tag::List) && object.has(Value::kHoldsBlock);
    throw Fault{is_blocks ? Code::E054 : Code::E050,
                fmt::format("{} has no member `{}`", with_article(object), text),
                text == "length" || text == "len" || text == "size" ? "`len(x)` gives its length"
                : object.is_sequence()                              ? "pick an element first, as in `[0]`"
                                                                    : ""};
  }
  const std::string title = title_of(block_of(object).scope);
  throw Fault{Code::E054, fmt::format("`{}` has no member `{}`", title.empty() ? "." : title, text),
              std::move(note)};
}

}  // namespace wcl::core
