// Compiles a document once, and runs it for each of several tenants: embed-cpp tenant.wcl
#include <wcl/vm.h>

#include <chrono>
#include <iostream>
#include <map>
#include <string>

struct Service {
  std::string host;
  int replicas = 0;
};

template <>
struct wcl::Reader<Service> {
  static Service read(const wcl::Value& v) {
    return {v["host"].get<std::string>(), v["replicas"].get<int>()};
  }
};

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: embed-cpp FILE\n";
    return 2;
  }
  wcl::Vm vm({.limits = {.max_memory = 64 << 20, .timeout = std::chrono::seconds(5)}});
  vm.define("secret", [](const std::string& name) { return "the value of " + name; });

  const wcl::Program program = vm.compile_file(argv[1]);
  if (program.has_errors()) {
    for (const wcl::Diagnostic& diagnostic : program.diagnostics()) std::cerr << diagnostic;
    return 1;
  }

  const std::map<std::string, int> tenants = {{"acorn", 40}, {"birch", 750}, {"cedar", 9000}};
  for (const auto& [tenant, seats] : tenants) {
    const wcl::Document doc = vm.run(program, {{"tenant", tenant}, {"seats", seats}});
    for (const wcl::Diagnostic& diagnostic : doc.diagnostics()) std::cerr << diagnostic;
    if (doc.has_errors()) {
      std::cout << tenant << ": refused\n";
      continue;
    }
    for (const Service& service : doc.query("service").get<std::vector<Service>>()) {
      std::cout << tenant << ": " << service.replicas << " at " << service.host << '\n';
    }
  }
}
