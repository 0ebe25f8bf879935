#include "vm/inspect/describer.h"

#include "runtime/memory/hash_map.h"
#include "runtime/text/text_hash.h"
#include "vm/lookup/reflection.h"
#include "vm/lookup/sealer.h"
#include "vm/store/decorator_arguments.h"
#include "vm/store/scopes.h"
#include "vm/store/step.h"
#include "vm/structure/gatherer.h"
#include "vm/structure/search.h"

namespace wcl::core {

BlockInfo Describer::describe(Value value) {
  Block& block = block_of(value);
  const Body& body = *leader_of(block).body;
  const SourceFile& file = *image_.sources.file_at(body.loc);
  BlockInfo info{body.name ? body.name->text : "", file.name, position_in(file, body.loc), {}, {}, {}};
  const Gathered children(members_);
  Search search{.ways = MadeNames::kKind};
  expect_settled(gatherer_.gather(block.scope, search));
  HashMap<std::string_view, std::vector<Value>, TextHash> kinds(&heap_.budget());
  for (std::size_t i = 0; i < children.size(); ++i)
    kinds[children[i].name->text].push_back(block_value(children[i]));
  const Fields fields(value);
  for (std::uint32_t i = 0; i < fields.size(); ++i) {
    const auto kind = kinds.find(fields.key(i));
    if (kind == kinds.end()) {
      info.attributes.emplace_back(fields.key(i), fields.value(i));
    } else {
      info.children.insert(info.children.end(), kind->second.begin(), kind->second.end());
    }
  }
  std::vector<PlacedDecorator> decorators;
  expect_settled(reflection_.decorators_of(value, decorators));
  for (const PlacedDecorator& placed : decorators) {
    DecoratorInfo& decorator = info.decorators.emplace_back(DecoratorInfo{placed.decorator->name->text, {}});
    for (const Argument& given : placed.decorator->arguments) {
      const Value one = given.name ? reflection_.decorator_argument(placed, given.name->text).settled()
                                   : arguments_.value(given, placed.scope).settled();
      if (one.tag() < Tag::Empty && !one.has(Value::kHoldsFunction) && sealer_.open(one) == Progress::Ready)
        decorator.arguments.emplace_back(given.name ? given.name->text : "", one);
    }
  }
  return info;
}

// Counts lines from the last place that was asked for, since blocks are mostly described in order.
Position Describer::position_in(const SourceFile& file, Loc loc) {
  const std::size_t offset = file.offset(loc);
  if (last_line_.file != &file || last_line_.offset > offset) last_line_ = {&file, 0, 1};
  const Position near = core::position_of(file.text.substr(last_line_.offset), offset - last_line_.offset);
  last_line_ = {&file, file.text.substr(0, offset).rfind('\n') + 1, last_line_.line + near.line - 1};
  return {last_line_.line, near.column};
}

}  // namespace wcl::core
