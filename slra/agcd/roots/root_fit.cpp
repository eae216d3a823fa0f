#include "slra/agcd/roots/root_fit.hpp"

#include "slra/agcd/roots/root_model.hpp"
#include "slra/optimize/marquardt.hpp"

namespace slra::agcd {
namespace {

template <class T>
RootFit<T> as_fit(typename RootModel<T>::Point point, Report report) {
  RootFit<T> fit{std::move(point.roots), {}, point.distance, std::move(report)};
  for (const Complex value : point.nearest) fit.nearest.push_back(narrow_to<T>(value));
  return fit;
}

}  // namespace

template <class T>
double root_fit_flops(const Tuple<T>& single, Index distinct) {
  constexpr double kFlopsOfProduct = 400;  // For each root and coefficient.
  const double n = as_double(single.degree(0));
  return kFlopsOfProduct * square(n) + 2 * kParts<T> * kParts<T> * n * square(as_double(distinct));
}

template <class T>
RootFit<T> with_roots(const Tuple<T>& single, RootList roots, const Options& options) {
  const RootModel<T> model(single, roots, options);
  return as_fit<T>(model.at(std::move(roots)), {});
}

template <class T>
RootFit<T> fit_roots(const Tuple<T>& single, RootList start, const char* origin,
                     const Options& options, Monitor& monitor) {
  const RootModel<T> model(single, start, options);
  auto now = model.at(std::move(start));
  DescentState state{.start = origin};
  if (now.distance == kInfinity)
    return as_fit<T>(std::move(now), state.report(CoordinateSet::kKernel));
  double rounding = 0;
  double damping = 0;
  Marquardt<T> linear(model.system(now, rounding), 1);
  const auto step = [&] {
    return linear.take_step(now, rounding, damping, [&](const Matrix<T>& change) {
      return model.moved(now.roots, change);
    });
  };
  descend(state, now, step, {monitor, most_iterations(options.maxiter)}, [&] {
    linear = {model.system(now, rounding), 1};
    return true;
  });
  RootModel<T>::set_sensitivities(now.roots, linear.sensitivities());
  return as_fit<T>(std::move(now), state.report(CoordinateSet::kKernel));
}

SLRA_FOR_BOTH_SCALARS(root_fit_flops);
SLRA_FOR_BOTH_SCALARS(with_roots);
SLRA_FOR_BOTH_SCALARS(fit_roots);

}  // namespace slra::agcd
