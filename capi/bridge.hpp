// What every function of the C interface needs: exceptions to statuses, and arrays both ways.
#pragma once

#include <slra.h>

#include <any>
#include <deque>
#include <memory>

#include "slra/linalg/thread.hpp"
#include "slra/search/threads.hpp"
#include "slra/solver/solve.hpp"

struct slra_options {
  slra::Options value;
  slra::Monitor::Callback progress;
};

struct slra_problem {
  slra::Specification value;
};

namespace slra::capi {

/// The status and the message of the exception that is being handled.
slra_status translate_exception(slra_error* error) noexcept;

template <class Body>
slra_status guarded(slra_error* error, Body body) noexcept {
  try {
    if (error) error->message[0] = '\0';
    body();
    return SLRA_OK;
  } catch (...) {
    return translate_exception(error);
  }
}

template <class T>
T& required(T* pointer, const char* name) {
  require(pointer != nullptr, name, " must not be NULL");
  return *pointer;
}

/// For a call that makes an object: `make` returns it in a unique_ptr.
template <class Public, class Make>
slra_status guarded_result(Public** result, const char* name, slra_error* error,
                           Make make) noexcept {
  return guarded(error, [&] {
    required(result, name) = nullptr;
    *result = make().release();
  });
}

/// Calls body with a value of the scalar type.
template <class Body>
void with_scalar(bool is_complex, Body body) {
  if (is_complex) {
    body(Complex{});
  } else {
    body(double{});
  }
}

Index checked_size(std::size_t value, const char* name);
Array copy_of(const slra_array& array, const char* name);
const Options& options_or_defaults(const slra_options* options);

/// One call that may take long: its options, and the monitor that all its parts share.
struct Call {
  explicit Call(const slra_options* given)
      : options(options_or_defaults(given)),
        monitor(given ? given->progress : nullptr),
        threads(most_threads(options)) {}

  const Options& options;
  Monitor monitor;
  ThreadAllowance threads;
};

/// "kernel", "modal" or "factors".
const char* public_name_of(CoordinateSet coordinates);

template <class T>
slra_array view(const T* values, Index rows, Index cols) {
  return {reinterpret_cast<const double*>(values), static_cast<std::size_t>(rows),
          static_cast<std::size_t>(cols), kIsComplex<T>};
}
template <class T>
slra_array view(const Matrix<T>& matrix) {
  return view(matrix.data(), matrix.rows(), matrix.cols());
}
template <class T, class Allocator>
slra_array view(const std::vector<T, Allocator>& column) {
  return view(column.data(), std::ssize(column), 1);
}

/// A public result, followed by the storage that it points into.
template <class Public>
class Result : public Public {
 public:
  Result() : Public{} {}

  template <class Value>
  const Value& keep(Value value) {
    return kept_.emplace_back().emplace<Value>(std::move(value));
  }

  template <class Arrays>
  const slra_array* views(const Arrays& arrays) {
    std::vector<slra_array> all;
    all.reserve(arrays.size());
    for (const auto& array : arrays) all.push_back(view(array));
    return keep(std::move(all)).data();
  }

  /// Gives the verdict, which ends the call. The trace must be kept.
  template <class T>
  void set_report(const Report& own, const Trace<T>& trace, const Call& call) {
    const Verdict& verdict = keep(verdict_on(own, call.options.maxiter, call.monitor.cancelled()));
    this->report = &keep(
        slra_report{static_cast<slra_outcome>(verdict.outcome), verdict.message.c_str(), own.start,
                    static_cast<std::size_t>(own.iterations), call.monitor.seconds(), own.accuracy,
                    view(trace.covariance), view(trace.kernels), view(trace.iterations),
                    public_name_of(own.coordinates), own.kernel_is_rounded});
  }

  static void release(Public* result) { delete static_cast<Result*>(result); }

 private:
  std::deque<std::any> kept_;
};

}  // namespace slra::capi
