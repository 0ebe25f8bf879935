// Says which members a scope has. Every search for a name, a member, a query or the output comes here: it
// walks the fragments, then the directives, and keeps the members that hold. It evaluates none of them.
#pragma once

#include "vm/store/step.h"
#include "vm/structure/search.h"

namespace wcl::core {

class Directives;
class Fragments;
class Precedence;
class Walker;

class Gatherer {
 public:
  Gatherer(MemberStack& members, Walker& walker, Fragments& fragments, Precedence& precedence,
           Directives& directives)
      : members_(members),
        walker_(walker),
        fragments_(fragments),
        precedence_(precedence),
        directives_(directives) {}

  // Pushes the members that fit the search onto the member stack; make a `Gathered` first. After a failure
  // they are those that could be found, and while the step is pending they mean nothing.
  Progress gather(Scope& host, Search& search);
  // The same with every definition and directive, whether it holds or not.
  Progress gather_definitions(Scope& host, Search& search);

 private:
  MemberStack& members_;
  Walker& walker_;
  Fragments& fragments_;
  Precedence& precedence_;
  Directives& directives_;
};

}  // namespace wcl::core
