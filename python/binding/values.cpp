#include "python/binding/values.hpp"

#include <string_view>

namespace slra::python {
namespace {

/// What is needed of NumPy. Like the module, it is never released.
struct NumPy {
  nb::handle ndarray, frombuffer, real, complex, integer, column_major;
};
NumPy numpy;

/// An array lies in a bytes object, so that nothing can make it writeable.
nb::bytes copy_of(const slra_array& array) {
  return nb::bytes(array.data,
                   array.rows * array.cols * (array.is_complex ? 2 : 1) * sizeof(double));
}

nb::handle type_of(const slra_array& array) {
  return array.is_complex ? numpy.complex : numpy.real;
}

}  // namespace

void import_numpy() {
  const nb::module_ module = nb::module_::import_("numpy");
  const auto type = [&](const char* name) { return module.attr("dtype")(name).release(); };
  numpy = {nb::getattr(module, "ndarray").release(),
           nb::getattr(module, "frombuffer").release(),
           type("float64"),
           type("complex128"),
           type("intp"),
           nb::str("F").release()};
}

Inputs::~Inputs() {
  for (Py_buffer& buffer : held_) PyBuffer_Release(&buffer);
}

slra_array Inputs::array(nb::handle value) {
  if (value.is_none()) return slra_empty();
  Py_buffer& buffer = held_.emplace_back();
  if (PyObject_GetBuffer(value.ptr(), &buffer, PyBUF_F_CONTIGUOUS | PyBUF_FORMAT) != 0) {
    held_.pop_back();
    throw nb::python_error();
  }
  const std::string_view format = buffer.format;
  if ((format != "d" && format != "Zd") || buffer.ndim > 2)
    throw nb::type_error("an array must be an aligned matrix of float64 or complex128");
  const auto extent = [&](int axis) {
    return axis < buffer.ndim ? static_cast<std::size_t>(buffer.shape[axis]) : 1;
  };
  return {static_cast<const double*>(buffer.buf), extent(0), extent(1), format == "Zd"};
}

std::vector<slra_array> Inputs::arrays(nb::handle sequence) {
  std::vector<slra_array> all;
  for (const nb::handle value : sequence) all.push_back(array(value));
  return all;
}

slra_state_space Inputs::model(nb::handle matrices) {
  const std::vector<slra_array> parts = arrays(matrices);
  return {parts.at(0), parts.at(1), parts.at(2), parts.at(3)};
}

nb::object matrix(const slra_array& array) {
  return numpy.ndarray(nb::make_tuple(array.rows, array.cols), type_of(array), copy_of(array), 0,
                       nb::none(), numpy.column_major);
}

nb::object vector(const slra_array& array) {
  return numpy.frombuffer(copy_of(array), type_of(array));
}

nb::object integers(std::span<const std::size_t> values) {
  return numpy.frombuffer(nb::bytes(values.data(), values.size_bytes()), numpy.integer);
}

nb::list texts(std::initializer_list<const char*> values) {
  nb::list all;
  for (const char* value : values) {
    if (value) all.append(value);
  }
  return all;
}

Fields::Fields(const slra_report& report) {
  add("status", slra_outcome_name(report.outcome)).add("message", report.message);
  add("iterations", report.iterations).add("seconds", report.seconds);
  add("accuracy", report.accuracy);
}

Fields& Fields::each(const char* name, std::span<const slra_array> arrays,
                     nb::object (*convert)(const slra_array&)) {
  nb::list all;
  for (const slra_array& array : arrays) all.append(convert(array));
  return add(name, nb::tuple(all));
}

}  // namespace slra::python
