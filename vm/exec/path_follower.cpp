#include "vm/exec/path_follower.h"

#include <vector>

#include "ir/compute.h"
#include "vm/check/field_checker.h"
#include "vm/exec/driver.h"
#include "vm/lookup/attributes.h"
#include "vm/lookup/children.h"
#include "vm/lookup/member_access.h"
#include "vm/lookup/sealer.h"
#include "vm/lookup/sensitive.h"
#include "vm/store/call_stack.h"
#include "vm/store/member.h"
#include "vm/store/reporter.h"
#include "vm/store/step.h"
#include "vm/store/store.h"
#include "vm/structure/fragments.h"
#include "vm/structure/gatherer.h"
#include "vm/structure/search.h"

namespace wcl::core {

bool PathFollower::has_sensitive_field(Block& block, const Name* name) {
  const Schema* schema =
      schema_of(block) ? attributes_.variant_of(block, nullptr).value_or(nullptr) : nullptr;
  const Field* field = schema ? schema->find(name->text) : nullptr;
  return field && field->is_sensitive;
}

// An attribute, checked and as it is printed, or a kind.
Value PathFollower::selected_member(Block& block, const Name* name, const View& view) {
  const Gathered found(members_);
  Search search{name, MadeNames::kAttribute};
  if (const Progress progress = gatherer_.gather(block.scope, search); progress != Progress::Ready)
    return kFailed;
  const Step<const Schema*> variant = schema_of(block) ? attributes_.variant_of(block, nullptr) : nullptr;
  if (!variant.is_ready()) {
    return kFailed;
  }
  const Schema* schema = *variant;
  const Member member = found.size() > 0
                            ? found[0]
                            : Member{&block.scope, name, 0, Member::How::Default, ItemKind::Attribute, false};
  const Value value = found.size() > 0 ? attributes_.value_of(block, member).settled()
                                       : attributes_.default_of(block, name, nullptr).settled();
  if (value.is(Tag::Empty)) return children_.kind_in(block.scope, name, view).settled();
  if (found.size() > 0) {
    driver_.finish_attribute(block, member, value, schema);
  } else if (const Field* field = schema->find(name->text)) {
    field_checker_.check_default(*field);
  }
  return value.is_ready() ? sealer_.as_output(value, member, schema) : value;
}

Value PathFollower::follow(std::span<const PathStep> path, std::string& problem) {
  const View view{&store_.root_scope(), kNone,
                  Viewpoint::kLenient | Viewpoint::kKeepsKind | Viewpoint::kNoOwn, image_.entry->loc(0)};
  Value value = Value::block(&store_.root().head);
  bool is_sensitive = false;
  std::string followed;
  for (const PathStep& step : path) {
    const Value object = value;
    const bool was_sensitive = is_sensitive;
    const Name* name = step.key ? image_.names.find(*step.key) : nullptr;
    if (value.is(Tag::Kind) && step.key) {
      Found written;
      expect_settled(children_.written_with_id(*value.pointer<Scope>(), *step.key,
                                               image_.names.at(value.size()), &view, true, written));
      for (const Value twin : written) {
        if (twin.bits() != written[0].bits())
          reporter_.report_twins(block_of(written[0]).scope, block_of(twin).scope);
      }
      value = written.empty() ? children_.grouped(value, view).settled() : written[0];
      if (!written.empty()) {
        followed += "." + *step.key;
        continue;
      }
    }
    if (value.is(Tag::Block) && name) {
      if (Block& block = block_of(value); block.scope.up && !image_.sensitive_names.empty()) {
        Search search;
        if (is_open(block.scope) && fragments_.join(merged_of(block), nullptr, search) != Progress::Ready)
          return kFailed;
        is_sensitive |= is_marked_sensitive(block) || has_sensitive_field(block, name);
      }
      value = selected_member(block_of(value), name, view);
    } else if (value.is_map() && step.key) {
      const std::uint32_t index = Fields(value).shape().find(*step.key);
      is_sensitive |= index < Fields(value).size() && Fields(value).is_sensitive(index);
      value = Fields(value).find(*step.key);
    } else if (value.is_ready()) {
      value = step.key ? kAbsent : access_.index_of(value, Value::integer(step.index), view).settled();
    }
    if (!value.is_ready()) return value;
    is_sensitive |= value.has(Value::kSensitive);
    if (value.is(Tag::Empty)) {
      const std::string where = followed.empty()
                                    ? "the document"
                                    : fmt::format("`{}`", followed.substr(followed[0] == '.' ? 1 : 0));
      problem = step.key ? fmt::format("{} has no key `{}`", where, *step.key)
                         : fmt::format("{} has no element {}", where, step.index);
      if (object.tag() < Tag::List) problem += fmt::format(": it is {}", with_article(object));
      if (const std::string near =
              step.key && !was_sensitive
                  ? MemberAccess::nearest_member(
                        object.is(Tag::Kind) ? children_.grouped(object, view).settled() : object, *step.key)
                  : "";
          !near.empty())
        problem += "; " + near;
      return {};
    }
    followed += step.key ? "." + *step.key : fmt::format("[{}]", step.index);
  }
  if (value.is(Tag::Kind)) value = children_.grouped(value, view).settled();
  if (!value.is_ready()) return value;
  driver_.finish_value(value);
  driver_.defer(value, nullptr, stack_.current_loc());
  return is_sensitive ? value.with(Value::kSensitive) : value;
}

}  // namespace wcl::core
