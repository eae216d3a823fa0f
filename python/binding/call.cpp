#include "python/binding/call.hpp"

#include <nanobind/stl/string.h>

#include <chrono>
#include <thread>

namespace slra::python {
namespace {

/// Looking for a signal takes the GIL, for which a busy thread can make us wait 5 ms.
constexpr double kSecondsBetweenLooks = 0.1;

nb::handle failure;

/// While Python exits, it ends a daemon thread that asks for the GIL by unwinding its stack.
/// Through the library's frames that would abort the process, so the thread waits here for the end
/// instead, as Python itself makes it do from 3.14.
template <class Body>
void without_unwinding(Body body) {
  struct Wait {
    bool has_returned = false;
    ~Wait() {
      if (has_returned) return;
      for (;;) std::this_thread::sleep_for(std::chrono::hours(1));
    }
  } wait;
  body();
  wait.has_returned = true;
}

}  // namespace

void define_failure(nb::module_& module) {
  failure = PyErr_NewException("slra._core.Failure", nullptr, nullptr);
  module.attr("Failure") = failure;
}

void take_gil(PyThreadState* thread) {
  without_unwinding([thread] { PyEval_RestoreThread(thread); });
}

void check(slra_status status, const slra_error& error) {
  if (status == SLRA_OK) return;
  // The library may have cut a caller's text within a character.
  const nb::object message = nb::bytes(error.message).attr("decode")("utf-8", "replace");
  PyErr_SetObject(failure.ptr(), nb::make_tuple(slra_status_name(status), message).ptr());
  throw nb::python_error();
}

Call::Call(const nb::dict& options) {
  slra_options* own = nullptr;
  checked(slra_options_create, &own);
  options_.reset(own);
  for (const auto& [key, value] : options) {
    const auto name = nb::cast<std::string>(key);
    if (name == "progress") {
      callable_ = nb::borrow(value);
    } else if (nb::isinstance<nb::str>(value)) {
      checked(slra_options_set_text, own, name.c_str(), nb::cast<const char*>(value));
    } else if (nb::isinstance<nb::float_>(value)) {
      checked(slra_options_set_number, own, name.c_str(), nb::cast<double>(value));
    } else {
      checked(slra_options_set_array, own, name.c_str(), array(value));
    }
  }
  checked(slra_options_set_progress, own, on_progress, this);
}

int Call::on_progress(const slra_progress* progress, void* context) {
  Call& call = *static_cast<Call*>(context);
  if (call.raised_) return 1;
  if (!call.callable_.is_valid() && progress->seconds < call.last_look_ + kSecondsBetweenLooks)
    return 0;
  call.last_look_ = progress->seconds;
  bool stops = false;
  without_unwinding([&] {
    PyEval_RestoreThread(call.thread_);
    stops = call.should_stop(*progress);
    PyEval_SaveThread();
  });
  return stops;
}

bool Call::should_stop(const slra_progress& progress) {
  try {
    if (PyErr_CheckSignals() != 0) throw nb::python_error();
    return callable_.is_valid() &&
           nb::cast<bool>(callable_(progress.iterations, progress.cost, progress.seconds));
  } catch (const std::exception&) {
    raised_ = std::current_exception();
    return true;
  }
}

}  // namespace slra::python
