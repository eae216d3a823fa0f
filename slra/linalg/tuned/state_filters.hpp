// Banks of small recursive filters, with the lanes across the filters.
#pragma once

#include "slra/linalg/tuned/rows.hpp"

namespace slra::SLRA_ISA {

constexpr int real_part(int i) { return i & ~1; }
constexpr int imaginary_part(int i) { return i | 1; }

/// sum + factors * v, lane by lane.
template <class T>
Vec multiply_add_lanes(Vec factors, Vec v, Vec sum) {
  if constexpr (kIsComplex<T>) {
    return sum + shuffle<real_part>(factors, factors) * v +
           shuffle<imaginary_part>(factors, factors) * times_i(v);
  } else {
    return sum + factors * v;
  }
}

/// One vector of filters, from `lane` on. Inputs is their number, or -1 if that is bank.inputs.
template <int Inputs, class T>
void run_filter_vector(FilterBank<T> bank, Index lane, Index count, Strided<T> out,
                       Strided<const T> u, Strided<const T> feed) {
  const auto lanes_of = [&](const T* arrays, Index i) {
    return load(arrays + i * bank.stride + lane);
  };
  const Vec a[] = {lanes_of(bank.a, 0), lanes_of(bank.a, 1), lanes_of(bank.a, 2),
                   lanes_of(bank.a, 3)};
  Vec x1 = lanes_of(bank.state, 0);
  Vec x2 = lanes_of(bank.state, 1);
  const bool has_second = lane < bank.with_two_states;
  for (Index t = 0; t < count; ++t) {
    T* row = out.data + t * out.row_step + lane;
    store(row, x1);
    if (has_second) store(row + bank.filters, x2);
    Vec drive1 = feed.data ? load(feed.data + t * feed.row_step + lane) : Vec{};
    Vec drive2{};
    for (Index j = 0; j < (Inputs < 0 ? bank.inputs : Inputs); ++j) {
      const T input = u.data[t * u.row_step + j];
      drive1 = multiply_add(input, lanes_of(bank.b, 2 * j), drive1);
      drive2 = multiply_add(input, lanes_of(bank.b, 2 * j + 1), drive2);
    }
    drive1 = multiply_add_lanes<T>(a[0], x1, drive1);
    drive2 = multiply_add_lanes<T>(a[1], x1, drive2);
    x1 = multiply_add_lanes<T>(a[2], x2, drive1);
    x2 = multiply_add_lanes<T>(a[3], x2, drive2);
  }
  store(bank.state + lane, x1);
  store(bank.state + bank.stride + lane, x2);
}

/// The last vector goes first, since its unused lanes fall where the others write their x2.
template <class T>
[[gnu::flatten]] void run_filters(FilterBank<T> bank, Index count, Strided<T> out,
                                  Strided<const T> u, Strided<const T> feed) {
  for (Index v = vectors_for<T>(bank.filters) - 1; v >= 0; --v) {
    if (bank.inputs == 0) {
      run_filter_vector<0>(bank, v * kLanes<T>, count, out, u, feed);
    } else if (bank.inputs == 1) {
      run_filter_vector<1>(bank, v * kLanes<T>, count, out, u, feed);
    } else {
      run_filter_vector<-1>(bank, v * kLanes<T>, count, out, u, feed);
    }
  }
}

template <class T>
[[gnu::flatten]] void strided_product(Strided<T> out, const T* base, Index rows, Index width,
                                      Index terms, Strided<const T> left, Strided<const T> right) {
  accumulate(Rows<T>{out.data, rows, width, out.row_step}, base, terms,
             [=](Index c, Index i, Index j, Vec sum) -> Vec {
               return multiply_add(left.data[i * left.row_step + c * left.column_step],
                                   load(right.data + c * right.row_step + j), sum);
             });
}

template <class T>
constexpr StateLoops<T> kStateLoops{.run_filters = run_filters<T>, .product = strided_product<T>};

}  // namespace slra::SLRA_ISA
