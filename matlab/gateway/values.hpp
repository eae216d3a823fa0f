// The host's arrays as the library's, and back. Only the separate-complex MEX API is used.
#pragma once

#include <mex.h>
#include <slra.h>

#include <deque>
#include <memory>
#include <stdexcept>
#include <string>
#include <vector>

namespace slra::gateway {

/// Becomes an error of the host, with the identifier slra:kind.
struct Failure : std::runtime_error {
  Failure(slra_status own_status, const std::string& message)
      : std::runtime_error(message), status(own_status) {}
  slra_status status;
};

/// Rejects an argument.
void require(bool condition, const std::string& message);

/// Calls a function of slra.h, with its last argument added, and throws its failure.
template <class Function, class... Arguments>
void checked(Function function, Arguments... arguments) {
  slra_error error;
  const slra_status status = function(arguments..., &error);
  if (status != SLRA_OK) throw Failure(status, error.message);
}

template <class Object>
using Owned = std::unique_ptr<Object, void (*)(Object*)>;

/// The same for a function that makes an object.
template <class Object, class Function, class... Arguments>
Owned<Object> make(void (*release)(Object*), Function function, Arguments... arguments) {
  Object* object = nullptr;
  checked(function, arguments..., &object);
  return {object, release};
}

/// Reads arguments of any numeric class, full or sparse. A null or empty one is an empty array.
/// The views last as long as the Reader and the call.
class Reader {
 public:
  slra_array array(const mxArray* value, const std::string& name);
  std::vector<slra_array> cell(const mxArray* value, const std::string& name);
  double number(const mxArray* value, const std::string& name);
  std::size_t size(const mxArray* value, const std::string& name);
  std::vector<std::size_t> sizes(const mxArray* value, const std::string& name);

 private:
  std::deque<std::vector<double>> interleaved_;
};

std::string read_text(const mxArray* value, const std::string& name);

/// Null for a field that is absent or empty.
const mxArray* field(const mxArray* structure, const char* name);

bool is_absent(const mxArray* value);

mxArray* to_host(const slra_array& array);
/// These two make a cell row.
mxArray* to_cell(const std::vector<mxArray*>& values);
mxArray* to_host(const slra_array* arrays, std::size_t count);
mxArray* to_host(double value);
mxArray* to_host(std::size_t value);
mxArray* to_host(const char* text);

/// Builds a scalar struct.
class Fields {
 public:
  template <class... Value>
  Fields& add(const char* name, const Value&... value) {
    return add_array(name, to_host(value...));
  }
  Fields& add_array(const char* name, mxArray* value);
  mxArray* get() const { return structure_; }

 private:
  mxArray* structure_ = mxCreateStructMatrix(1, 1, 0, nullptr);
};

}  // namespace slra::gateway
