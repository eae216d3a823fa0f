// One call of the library: its options, the GIL, Ctrl-C and failures.
#pragma once

#include <exception>
#include <memory>

#include "python/binding/values.hpp"

namespace slra::python {

/// Raises Failure(status, message) unless the status is SLRA_OK.
void check(slra_status status, const slra_error& error);
/// Adds the class Failure to the module.
void define_failure(nb::module_& module);

template <class Function, class... Arguments>
void checked(Function function, Arguments... arguments) {
  slra_error error;
  check(function(arguments..., &error), error);
}

/// Never returns to a daemon thread once Python has begun to exit.
void take_gil(PyThreadState* thread);

template <class T>
using Owned = std::unique_ptr<T, void (*)(T*)>;

/// What `function(arguments..., &result, &error)` makes. Other threads run meanwhile.
template <class T, class Function, class... Arguments>
Owned<T> make(void (*release)(T*), Function function, Arguments... arguments) {
  T* result = nullptr;
  slra_error error;
  PyThreadState* thread = PyEval_SaveThread();
  const slra_status status = function(arguments..., &result, &error);
  take_gil(thread);
  check(status, error);
  return {result, release};
}

class Call : public Inputs {
 public:
  /// The values are floats, strings or arrays. The one named "progress" is a callable.
  explicit Call(const nb::dict& options);

  /// As `make`, with the options after the arguments. Raises what a signal handler or the callable
  /// has raised meanwhile.
  template <class T, class Function, class... Arguments>
  Owned<T> run(void (*release)(T*), Function function, Arguments... arguments) {
    try {
      Owned<T> result = make(release, function, arguments..., options_.get());
      if (!raised_) return result;
    } catch (const nb::python_error&) {
      if (!raised_) throw;
    }
    std::rethrow_exception(raised_);
  }

 private:
  static int on_progress(const slra_progress* progress, void* context);
  bool should_stop(const slra_progress& progress);

  Owned<slra_options> options_{nullptr, slra_options_free};
  PyThreadState* thread_ = PyThreadState_Get();
  nb::object callable_;
  double last_look_ = 0;  ///< For signals, in seconds from the start.
  std::exception_ptr raised_;
};

}  // namespace slra::python
