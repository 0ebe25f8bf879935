#include "values.h"

#include <cstdint>
#include <cstring>
#include <string>
#include <string_view>
#include <vector>

namespace wcl::python {
namespace {

// As deep as the engine lets a value nest. It also ends the walk of a list that holds itself.
constexpr int kMaxDepth = 512;

nb::object take(PyObject* made) {
  if (!made) throw nb::python_error();
  return nb::steal(made);
}

nb::object model(const char* name) { return nb::module_::import_("wcl._model").attr(name); }

// A file's name need not be UTF-8.
nb::object decode(const char* bytes, std::size_t size) {
  return take(PyUnicode_DecodeUTF8(bytes, static_cast<Py_ssize_t>(size), "surrogateescape"));
}

std::string_view encode(nb::handle text) {
  Py_ssize_t size = 0;
  const char* bytes = PyUnicode_AsUTF8AndSize(text.ptr(), &size);
  if (!bytes) throw nb::python_error();
  return {bytes, static_cast<std::size_t>(size)};
}

bool is_instance(nb::handle value, const char* module, const char* name) {
  return nb::isinstance(value, nb::module_::import_(module).attr(name));
}

[[noreturn]] void refuse_type(const char* message, nb::handle value) {
  throw nb::type_error((message + std::string(Py_TYPE(value.ptr())->tp_name)).c_str());
}

Data convert(nb::handle value, int depth);

Data convert_list(nb::handle elements, int depth) {
  Data list(checked(wcl_data_list()));
  for (const nb::handle element : elements)
    checked(wcl_data_append(list.get(), convert(element, depth).release()));
  return list;
}

Data convert_map(nb::handle entries, int depth) {
  Data map(checked(wcl_data_map()));
  for (const nb::handle entry : take(PyMapping_Items(entries.ptr()))) {
    const nb::object key = entry[0];
    if (!PyUnicode_Check(key.ptr())) refuse_type("a key must be a str, not ", key);
    const std::string_view name = encode(key);
    checked(wcl_data_put(map.get(), name.data(), name.size(), convert(entry[1], depth).release()));
  }
  return map;
}

Data convert(nb::handle value, int depth) {
  if (depth > kMaxDepth) throw nb::value_error("the value nests more than 512 levels deep, or holds itself");
  PyObject* object = value.ptr();
  if (value.is_none()) return Data(checked(wcl_data_null()));
  if (PyBool_Check(object)) return Data(checked(wcl_data_bool(object == Py_True)));
  if (PyFloat_Check(object)) return Data(checked(wcl_data_float(PyFloat_AsDouble(object))));
  if (PyLong_Check(object)) {
    const std::int64_t number = PyLong_AsLongLong(object);
    if (number == -1 && PyErr_Occurred()) throw nb::python_error();
    return Data(checked(wcl_data_int(number)));
  }
  if (PyUnicode_Check(object)) {
    const std::string_view text = encode(value);
    return Data(checked(wcl_data_string(text.data(), text.size())));
  }
  if (PyList_Check(object) || PyTuple_Check(object)) return convert_list(value, depth + 1);
  // A set's own order changes from one process to the next.
  if (PyAnySet_Check(object))
    return convert_list(nb::module_::import_("builtins").attr("sorted")(value), depth + 1);
  if (PyDict_Check(object) || is_instance(value, "collections.abc", "Mapping"))
    return convert_map(value, depth + 1);
  if (is_instance(value, "os", "PathLike")) return convert(take(PyOS_FSPath(object)), depth);
  refuse_type("WCL has no value for a ", value);
}

// Builds Python's values from a packed one, which the library wrote and so needs no check.
class Unpacker {
 public:
  // The collector would search the new containers again and again, and none of them is garbage.
  explicit Unpacker(const char* bytes) : at_(bytes), was_collecting_(PyGC_Disable() != 0) {}
  Unpacker(const Unpacker&) = delete;
  Unpacker& operator=(const Unpacker&) = delete;
  ~Unpacker() {
    if (was_collecting_) PyGC_Enable();
  }

  nb::object value() {
    switch (read<Tag>()) {
      case Tag::Null: return nb::none();
      case Tag::False: return nb::bool_(false);
      case Tag::True: return nb::bool_(true);
      case Tag::Int: return take(PyLong_FromLongLong(read<std::int64_t>()));
      case Tag::Float: return take(PyFloat_FromDouble(read<double>()));
      case Tag::String: return text();
      case Tag::List: return list();
      case Tag::Map: return map();
      case Tag::Block:
        if (!make_block_.is_valid()) make_block_ = model("make_block");
        return make_block_(value());
    }
    throw nb::value_error("libwcl is newer than this module");
  }

 private:
  enum class Tag : std::uint8_t { Null, False, True, Int, Float, String, List, Map, Block };

  template <typename Number>
  Number read() {
    Number number;
    std::memcpy(&number, at_, sizeof number);
    at_ += sizeof number;
    return number;
  }

  nb::object text() {
    const auto size = read<std::uint32_t>();
    at_ += size;
    return decode(at_ - size, size);
  }

  nb::object list() {
    const auto count = read<std::uint32_t>();
    nb::object result = take(PyList_New(count));
    for (std::uint32_t i = 0; i < count; ++i) PyList_SET_ITEM(result.ptr(), i, value().release().ptr());
    return result;
  }

  nb::object map() {
    nb::object result = take(PyDict_New());
    for (auto left = read<std::uint32_t>(); left > 0; --left) {
      const auto repeated = read<std::uint32_t>();
      PyObject* key = (repeated == 0 ? keys_.emplace_back(text()) : keys_[repeated - 1]).ptr();
      if (PyDict_SetItem(result.ptr(), key, value().ptr()) != 0) throw nb::python_error();
    }
    return result;
  }

  const char* at_;
  bool was_collecting_;
  std::vector<nb::object> keys_;
  nb::object make_block_;
};

void raise_errors(const Output& output) {
  const WclDiagnostics* errors = wcl_output_diagnostics(checked(output.get()));
  if (wcl_diagnostics_count(errors) == 0) return;
  const nb::object type = model("Error");
  PyErr_SetObject(type.ptr(), type(to_diagnostics(errors)).ptr());
  throw nb::python_error();
}

}  // namespace

Data to_data(nb::handle value) { return convert(value, 0); }

nb::object unpack(const Output& output) {
  raise_errors(output);
  return Unpacker(wcl_output_data(output.get())).value();
}

nb::object to_text(const Output& output) {
  raise_errors(output);
  return decode(wcl_output_data(output.get()), wcl_output_size(output.get()));
}

nb::object to_diagnostics(const WclDiagnostics* list) {
  if (wcl_diagnostics_count(list) == 0) return nb::list();
  return model("make_diagnostics")(unpack(Output(wcl_diagnostics_pack(list))));
}

}  // namespace wcl::python
