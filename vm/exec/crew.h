// The helpers of one run. They finish blocks and loop rounds ahead of the lead, on all threads, under the
// rules in vm/store/territory.h. They are made when they are first needed, and last as long as the run, since
// its values lie in their memory.
//
// A run that has had help stops at its first error, and must then be made again without a crew.
// docs/architecture.md says why.
#pragma once

#include <atomic>
#include <cstdint>
#include <functional>
#include <memory>
#include <vector>

#include "vm/exec/helpers.h"

namespace wcl::core {

struct Worker;

class Crew final : public Helpers {
 public:
  explicit Crew(Worker& lead);
  ~Crew();

  bool can_help() override;
  void share(std::size_t count, const UnitOf& unit_of, const Work& work) override;
  void trim() override;

 private:
  struct Shift;

  void help(Worker& helper, Shift& shift);

  Worker& lead_;
  std::vector<std::unique_ptr<Worker>> helpers_;
  unsigned threads_ = 0;  // 0 until it is first needed.
  std::atomic<bool> is_abandoned_ = false;
};

}  // namespace wcl::core
