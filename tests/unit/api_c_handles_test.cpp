// The handles of the C API. The bindings' shared cases cover packed values further.
#include <catch2/catch.hpp>
#include <cstring>
#include <memory>
#include <string>
#include <string_view>

#include "wcl.h"

namespace {

using namespace std::string_literals;
using Catch::Contains;
using Vm = std::unique_ptr<WclVm, decltype(&wcl_vm_free)>;
using Doc = std::unique_ptr<WclDocument, decltype(&wcl_document_free)>;

Vm new_vm() { return {wcl_vm_new(), wcl_vm_free}; }
WclData* json(std::string_view text) { return wcl_data_json(text.data(), text.size()); }
std::string text_of(WclText text) { return {text.data, text.size}; }

Doc eval(const Vm& vm, std::string_view text, const WclRunOptions* options = nullptr) {
  WclProgram* program = wcl_vm_compile(vm.get(), text.data(), text.size(), nullptr, nullptr);
  Doc doc(wcl_program_run(program, options), wcl_document_free);
  wcl_program_free(program);
  return doc;
}

// The bytes, or else the code of the first error, or else why the call failed.
std::string take(WclOutput* output) {
  if (!output) return wcl_last_error();
  const WclDiagnostic* error = wcl_diagnostics_at(wcl_output_diagnostics(output), 0);
  std::string text =
      error ? wcl_diagnostic_code(error) : std::string(wcl_output_data(output), wcl_output_size(output));
  wcl_output_free(output);
  return text;
}

std::string outcome(const Doc& doc) { return take(wcl_document_write(doc.get(), "compact-json", 0)); }

const WclDiagnostic* first(const Doc& doc) {
  return wcl_diagnostics_at(wcl_document_diagnostics(doc.get()), 0);
}

TEST_CASE("C handles: values are read in place") {
  const Doc doc = eval(new_vm(), "n = 9007199254740993\nxs = [true, 0.5, \"a\\0b\"]\n@sensitive key = :k");
  const WclValue root = wcl_document_root(doc.get());
  const WclValue xs = wcl_value_get(root, "xs");
  std::int64_t number = 0;
  bool truth = false;
  double fraction = 0;
  WclText text{};
  CHECK((wcl_value_int(wcl_value_at(root, 0), &number) && number == 9007199254740993));
  CHECK((wcl_value_bool(wcl_value_at(xs, 0), &truth) && truth));
  CHECK((wcl_value_float(wcl_value_at(xs, 1), &fraction) && fraction == 0.5));
  CHECK((wcl_value_string(wcl_value_at(xs, 2), &text) && text_of(text) == "a\0b"s));
  CHECK(wcl_value_size(xs) == 3);
  CHECK(text_of(wcl_value_key(root, 1)) == "xs");
  CHECK(text_of(wcl_value_key(root, 3)).empty());
  CHECK(wcl_value_type(wcl_value_get(root, "key")) == WCL_TYPE_SYMBOL);
  CHECK(wcl_value_is_sensitive(wcl_value_get(root, "key")));
  CHECK(wcl_value_type(wcl_value_at(wcl_value_at(root, 3), 0)) == WCL_TYPE_MISSING);
  CHECK(wcl_value_type(WclValue{}) == WCL_TYPE_MISSING);
  CHECK_FALSE(wcl_value_int(wcl_value_at(xs, 1), &number));
  CHECK_THAT(wcl_last_error(), Contains("xs[1]: expected an int"));
}

TEST_CASE("C handles: blocks and queries") {
  const Doc doc = eval(new_vm(), "\n@doc(\"deep\") dock d1 { depth = 4, crane { } }");
  const Doc answer(wcl_document_query(doc.get(), "dock"), wcl_document_free);
  WclBlock* block = wcl_value_block(wcl_value_at(wcl_document_root(answer.get()), 0));
  CHECK(text_of(wcl_block_kind(block)) + '#' + text_of(wcl_block_id(block)) == "dock#d1");
  CHECK(wcl_block_line(block) == 2);
  CHECK(wcl_block_attribute_count(block) == 1);
  CHECK(text_of(wcl_block_attribute_name(block, 0)) == "depth");
  CHECK(take(wcl_value_json(wcl_block_attribute(block, 0))) == "4");
  CHECK(wcl_value_type(wcl_block_child(block, 0)) == WCL_TYPE_BLOCK);
  CHECK(wcl_value_type(wcl_block_child(block, 1)) == WCL_TYPE_MISSING);
  CHECK(text_of(wcl_block_decorator_name(block, 0)) == "doc");
  CHECK(take(wcl_value_json(wcl_block_argument(block, 0, 0))) == "\"deep\"");
  CHECK(wcl_block_argument_count(block, 1) == 0);
  wcl_block_free(block);
}

TEST_CASE("C handles: variables, selecting and cancelling") {
  WclData* list = wcl_data_list();
  wcl_data_append(list, wcl_data_float(2));
  wcl_data_append(list, wcl_data_null());
  WclData* map = wcl_data_map();
  CHECK(wcl_data_put(map, "k", 1, list));
  CHECK_FALSE(wcl_data_append(map, wcl_data_bool(true)));
  WclRunOptions* options = wcl_run_options_new();
  wcl_run_options_set_variable(options, "v", wcl_data_int(1));
  wcl_run_options_set_variable(options, "v", map);
  CHECK(outcome(eval(new_vm(), "x = v", options)) == "{\"x\":{\"k\":[2.0,null]}}\n");
  wcl_run_options_set_select(options, "x.k[0]");
  CHECK(outcome(eval(new_vm(), "x = v", options)) == "2.0\n");
  CHECK(wcl_document_status(eval(new_vm(), "y = v", options).get()) == WCL_NO_SUCH_PATH);

  WclCanceller* canceller = wcl_canceller_new();
  wcl_run_options_set_canceller(options, canceller);
  wcl_canceller_cancel(canceller);
  wcl_canceller_free(canceller);
  CHECK(
      outcome(eval(new_vm(), "let f = (f, n) => n < 2 ? n : f(f, n - 1) + f(f, n - 2)\nx = {k = [f(f, 90)]}",
                   options)) == "E057");
  wcl_run_options_free(options);
}

TEST_CASE("C handles: options, and files in memory") {
  const Vm vm = new_vm();
  CHECK_FALSE(wcl_vm_set_option(vm.get(), "allowImport", wcl_data_bool(false)));
  CHECK_THAT(wcl_last_error(), Contains("allowImports"));
  CHECK_FALSE(wcl_vm_set_option(vm.get(), "maxMemory", wcl_data_int(-1)));
  CHECK(wcl_vm_set_option(vm.get(), "files", json(R"({"a.wcl": "a = 1"})")));
  const Doc doc = eval(vm, "import \"a.wcl\"");
  CHECK(outcome(doc) == "{\"a\":1}\n");
  CHECK(take(wcl_document_files_read(doc.get())) == "/a.wcl\0"s);
  CHECK(wcl_vm_set_option(vm.get(), "allowImports", wcl_data_bool(false)));
  CHECK(outcome(eval(vm, "import \"a.wcl\"")) == "E017");
  WclProgram* absent = wcl_vm_compile_file(vm.get(), "b.wcl", nullptr);
  CHECK(wcl_program_status(absent) == WCL_UNREADABLE);
  CHECK(wcl_diagnostics_count(wcl_program_diagnostics(absent)) == 1);
  wcl_program_free(absent);
}

TEST_CASE("C handles: a host function lives as long as its documents") {
  int releases = 0;
  const auto release = [](void* count) { ++*static_cast<int*>(count); };
  const auto identity = [](void*, WclCall* call) {
    if (wcl_call_count(call) != 1) return wcl_call_fail(call, "one, please", 11);
    wcl_call_return(call, wcl_data_copy(wcl_call_argument(call, 0)));
  };
  Vm vm = new_vm();
  CHECK(wcl_vm_define(vm.get(), "same", nullptr, nullptr, identity, &releases, release));
  CHECK_THAT(wcl_diagnostic_message(first(eval(vm, "x = same()"))), Contains("one, please"));
  CHECK(outcome(eval(vm, "x = same(n => n)")) == "E056");
  Doc doc = eval(vm, "a { n = same(3) }");
  vm.reset();
  CHECK(take(wcl_document_pack_query(doc.get(), "a | .n == same(3) | .n")) ==
        "\6\1\0\0\0\3\3\0\0\0\0\0\0\0"s);
  CHECK(releases == 0);
  doc.reset();
  CHECK(releases == 1);
  CHECK_FALSE(wcl_vm_define(nullptr, "same", nullptr, nullptr, identity, &releases, release));
  CHECK(releases == 2);
}

TEST_CASE("C handles: a file system by callbacks") {
  const auto read = [](void*, const char* path, WclFileReply* reply) {
    if (std::string_view(path).ends_with("locked.wcl")) wcl_file_reply_error(reply, WCL_FILE_DENIED);
    if (std::string_view(path).ends_with("a.wcl")) wcl_file_reply_bytes(reply, "a = 1", 5);
  };
  const auto list = [](void*, const char*, WclFileReply* reply) {
    wcl_file_reply_entry(reply, "a.wcl", WCL_ENTRY_FILE);
  };
  const auto resolve = [](void*, const char* path, WclFileReply* reply) {
    const char* slash = std::strrchr(path, '/');
    const std::string name = slash ? slash + 1 : path;
    const std::string resolved = name == "." ? "/" : '/' + name;
    if (name != "none.wcl" && name != "*.wcl") wcl_file_reply_bytes(reply, resolved.data(), resolved.size());
  };
  const Vm vm = new_vm();
  CHECK(wcl_vm_set_file_system(vm.get(), read, list, resolve, nullptr, nullptr));
  const Doc doc = eval(vm, "import \"*.wcl\"\nimport? \"none.wcl\"");
  INFO(wcl_diagnostic_message(first(doc)));
  CHECK(outcome(doc) == "{\"a\":1}\n");
  CHECK_THAT(wcl_diagnostic_message(first(eval(vm, "import? \"locked.wcl\""))), Contains("denied"));
}

TEST_CASE("C handles: diagnostics, formats and formatting") {
  const Doc broken = eval(new_vm(), "port = 1\nx = prot");
  const WclDiagnostic* error = first(broken);
  CHECK(wcl_diagnostic_is_error(error));
  CHECK(wcl_diagnostic_file(error) == "<text>"s);
  CHECK(wcl_diagnostic_line(error) == 2);
  CHECK(wcl_diagnostic_column(error) == 5);
  CHECK(wcl_diagnostic_end_column(error) == 9);
  CHECK_THAT(wcl_diagnostic_note(error, 0), Contains("port"));
  CHECK(wcl_diagnostic_note(error, 9) == nullptr);
  CHECK_THAT(take(wcl_diagnostic_render(error, false)), Contains("x = prot"));
  CHECK(take(wcl_document_pack(broken.get())) == "E040");

  const Doc doc = eval(new_vm(), "@sensitive a = 1\nb = [null]");
  CHECK_THAT(take(wcl_document_write(doc.get(), "yaml", WCL_WRITE_REDACT)), Contains("<redacted>"));
  CHECK(take(wcl_document_write(doc.get(), "toml", 0)) == "E058");
  CHECK_THAT(take(wcl_document_write(doc.get(), "xml", 0)), Contains("not a format"));
  CHECK_THAT(take(wcl_document_write(doc.get(), "json", 2)), Contains("unknown bit"));
  const Doc rows(wcl_document_query(eval(new_vm(), "r { a = 1 }").get(), "r"), wcl_document_free);
  CHECK(take(wcl_document_write(rows.get(), "csv", 0)) == "a\n1\n");
  CHECK(take(wcl_document_write(rows.get(), "yaml-stream", 0)) == "---\na: 1\n");
  CHECK(take(wcl_document_write(rows.get(), "text", 0)) == "E058");
  CHECK(take(wcl_format_source("x=1\r\n", 5, nullptr)) == "x = 1\n");
  CHECK(take(wcl_format_source("x=\xff", 3, nullptr)) == "E004");
  CHECK(take(wcl_format_source(nullptr, 0, nullptr)).empty());
}

TEST_CASE("C handles: a text's code is listed in either form") {
  const Vm vm = new_vm();
  const auto list = [&](const std::string& text, const char* form) {
    return take(wcl_vm_list_code(vm.get(), text.data(), text.size(), nullptr, form));
  };
  const std::string text = "let n = 1\nanswer = n * 6";
  CHECK_THAT(list(text, "ir"), Contains("answer"));
  CHECK_THAT(list(text, "bytecode"), Contains("answer"));
  CHECK(list(text, "ir") != list(text, "bytecode"));
  CHECK_THAT(list("x = [", "ir"), Contains("E00"));
  CHECK_THAT(list(text, "ast"), Contains("the form is"));
}

TEST_CASE("C handles: packed values share keys, and bad ones are refused") {
  const std::string packed = take(wcl_document_pack(eval(new_vm(), "k = {k = true}").get()));
  CHECK(packed == "\7\1\0\0\0\0\0\0\0\1\0\0\0k\7\1\0\0\0\1\0\0\0\2"s);
  WclRunOptions* options = wcl_run_options_new();
  CHECK(wcl_run_options_set_variable(options, "v", wcl_data_unpack(packed.data(), packed.size())));
  CHECK(outcome(eval(new_vm(), "x = v.k.k", options)) == "{\"x\":true}\n");
  wcl_run_options_free(options);

  for (std::size_t size = 0; size < packed.size(); ++size)
    CHECK(wcl_data_unpack(packed.data(), size) == nullptr);
  std::string deep;
  for (int i = 0; i < 100'000; ++i) deep += "\6\1\0\0\0"s;
  for (const std::string& bad :
       {packed + '\0', "\10"s, "\7\1\0\0\0\1\0\0\0\2"s, "\6\xff\xff\xff\xff"s, deep}) {
    CHECK(wcl_data_unpack(bad.data(), bad.size()) == nullptr);
  }

  const Vm vm = new_vm();
  wcl_vm_set_option(vm.get(), "maxOutput", wcl_data_int(1000));
  CHECK(take(wcl_document_pack(eval(vm, "let r = range(0, 100)\nx = map(r, n => r)").get())) == "E057");
}

TEST_CASE("C handles: a null handle keeps the reason for it") {
  const Vm vm = new_vm();
  const WclProgram* program = wcl_vm_compile_file(vm.get(), nullptr, nullptr);
  CHECK(take(wcl_document_pack(wcl_program_run(program, nullptr))) == "`path` is NULL");
  CHECK(wcl_document_status(nullptr) == WCL_INVALID);
  CHECK(wcl_diagnostics_count(wcl_document_diagnostics(nullptr)) == 0);
  CHECK(wcl_block_child_count(nullptr) == 0);
}

}  // namespace
