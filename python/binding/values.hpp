// Arrays and results, between NumPy and slra.h.
#pragma once

#include <nanobind/nanobind.h>
#include <slra.h>

#include <span>
#include <vector>

namespace slra::python {

namespace nb = nanobind;

/// Must precede any conversion.
void import_numpy();

/// Views of arrays that _arrays.py has prepared. They last as long as this object.
class Inputs {
 public:
  Inputs() { held_.reserve(4); }
  Inputs(const Inputs&) = delete;
  Inputs& operator=(const Inputs&) = delete;
  ~Inputs();

  /// None is empty, and one dimension is a column.
  slra_array array(nb::handle value);
  std::vector<slra_array> arrays(nb::handle sequence);
  /// From the sequence a, b, c, d.
  slra_state_space model(nb::handle matrices);

 private:
  std::vector<Py_buffer> held_;
};

/// Read-only copies.
nb::object matrix(const slra_array& array);
nb::object vector(const slra_array& array);
nb::object integers(std::span<const std::size_t> values);
/// Those that are not NULL.
nb::list texts(std::initializer_list<const char*> values);

/// A result as the keywords of its class.
class Fields {
 public:
  explicit Fields(const slra_report& report);

  template <class Value>
  Fields& add(const char* name, const Value& value) {
    dict_[name] = value;
    return *this;
  }
  Fields& vector(const char* name, const slra_array& value) {
    return add(name, python::vector(value));
  }
  Fields& matrix(const char* name, const slra_array& value) {
    return add(name, python::matrix(value));
  }
  Fields& model(const slra_state_space& value) {
    return matrix("a", value.a).matrix("b", value.b).matrix("c", value.c).matrix("d", value.d);
  }
  /// A tuple of `convert(array)`.
  Fields& each(const char* name, std::span<const slra_array> arrays,
               nb::object (*convert)(const slra_array&));

  nb::dict get() const { return dict_; }

 private:
  nb::dict dict_;
};

}  // namespace slra::python
