#include "slra/agcd/stray_ends.hpp"

namespace slra::agcd {
namespace {

/// Let the largest roots have the size R. If t roots are zero but for rounding, coefficient j is
/// this share of coefficient t times R^(t - j), at most. So the roots that are merely all small, or
/// spread over many sizes, do not count. One polynomial must meet the first share. The others may
/// then be differences that have lost some digits, as the numerator of a small gain is.
constexpr double kStrayShare = 1e-13;
constexpr double kStrayShareOfOthers = 1e-10;
/// Sparse polynomials like (x^20 - 1) (x - 10) would pass that test. So a longer run than this must
/// also be small as it is given, beside the coefficient that follows it. Leading coefficients that
/// are so small may be stray themselves, and do not count for R.
constexpr Index kShortRun = 4;
constexpr double kSmallShare = 1e-7;

/// The binary logarithms of one polynomial's coefficients, from the end that is in question.
struct EndView {
  std::vector<double> logs;
  Index free = 0;  ///< So many of the first may be set to zero.

  /// Of the largest roots, from the slope of the Newton polygon.
  double log_root_size() const {
    Index top = std::ssize(logs) - 1;
    double highest = -kInfinity;
    for (Index j = top; j >= 0; --j) {
      if (highest < logs[j] + std::log2(kSmallShare)) top = j;
      highest = std::max(highest, logs[j]);
    }
    double size = -kInfinity;
    for (Index j = 0; j < top && highest > -kInfinity; ++j) {
      size = std::max(size, (logs[j] - logs[top]) / as_double(top - j));
    }
    return size;
  }

  Index strays(double log_size, double share) const {
    Index count = 0;
    double highest = -kInfinity;  // Of logs[j], for j below t.
    double scaled = -kInfinity;   // Of logs[j] - (t - j) log_size.
    for (Index t = 1; t <= free; ++t) {
      highest = std::max(highest, logs[t - 1]);
      if (highest > -kInfinity) scaled = std::max(scaled, logs[t - 1]) - log_size;
      const bool is_small = t <= kShortRun || highest <= logs[t] + std::log2(kSmallShare);
      if (is_small && logs[t] > -kInfinity && scaled <= logs[t] + std::log2(share)) count = t;
    }
    return count;
  }
};

/// Without the `skipped` coefficients at the other end.
template <class T>
EndView view_from_end(const Tuple<T>& tuple, Index k, bool from_high, Index skipped) {
  EndView view;
  const Index last = tuple.degree(k) - skipped;
  for (Index i = 0; i <= last; ++i) {
    const Index j = from_high ? tuple.degree(k) - i : i;
    const double size = magnitude(tuple.polynomials[k][j]);
    const double weight = tuple.weights[k][j];
    view.logs.push_back(std::log2(size));
    if (view.free == i && i < last && weight > 0 && (weight < kInfinity || size == 0)) ++view.free;
  }
  return view;
}

}  // namespace

template <class T>
std::vector<EndRoots> stray_ends(const Tuple<T>& tuple) {
  std::vector<EndRoots> ends(tuple.count());
  for (const bool from_high : {false, true}) {
    std::vector<EndView> views;
    double log_size = -kInfinity;
    for (Index k = 0; k < tuple.count(); ++k) {
      views.push_back(view_from_end(tuple, k, from_high, ends[k].low));
      log_size = std::max(log_size, views.back().log_root_size());
    }
    const bool has_sign = std::any_of(views.begin(), views.end(), [&](const EndView& view) {
      return view.strays(log_size, kStrayShare) > 0;
    });
    for (Index k = 0; k < tuple.count() && has_sign; ++k) {
      (from_high ? ends[k].high : ends[k].low) = views[k].strays(log_size, kStrayShareOfOthers);
    }
  }
  return ends;
}

template <class T>
std::vector<Array> with_zero_ends(const Tuple<T>& tuple, const std::vector<EndRoots>& ends) {
  std::vector<Polynomial<T>> cleared = tuple.polynomials;
  for (Index k = 0; k < tuple.count(); ++k) {
    std::fill_n(cleared[k].begin(), ends[k].low, T{});
    std::fill_n(cleared[k].rbegin(), ends[k].high, T{});
  }
  if (cleared == tuple.polynomials) return {};
  return {cleared.begin(), cleared.end()};
}

SLRA_FOR_BOTH_SCALARS(stray_ends);
SLRA_FOR_BOTH_SCALARS(with_zero_ends);

}  // namespace slra::agcd
