// Starts and bounds from the singular values of Sylvester matrices.
#pragma once

#include "slra/agcd/tuple.hpp"

namespace slra {

/// The subresultant of degree d maps quotients g to the p_k g_1 - p_1 g_k for k > 1; the full one
/// to the same for every pair. Its kernel is not trivial if and only if the polynomials have a
/// divisor of degree d or more.
struct Subresultant {
  bool full = false;
  bool balanced = false;  ///< Whether each polynomial is first scaled to size one.
};

template <class T>
double subresultant_flops(const Tuple<T>& tuple, Index d, bool full = false);

/// The last right singular vector, as quotients. `excess` is set to the number of further singular
/// values that lie with the last one below a wide gap.
template <class T>
Factors<T> subresultant_start(const Tuple<T>& tuple, Index d, Subresultant kind,
                              Index* excess = nullptr);

/// No tuple with a common divisor of degree d or more is nearer than this.
template <class T>
double distance_bound(const Tuple<T>& tuple, Index d);

template <class T>
double pencil_flops(const Tuple<T>& tuple, Index columns);

/// The rows of the extended Sylvester matrix are all shifts of the polynomials within `columns`.
/// Its kernel is spanned by (1, z, z^2, ...) for the common roots z, which are therefore the
/// eigenvalues of the shift on its last d singular vectors.
template <class T>
Factors<T> pencil_start(const Tuple<T>& tuple, Index d, Index columns, bool balanced,
                        std::vector<double>* singular_values = nullptr);

}  // namespace slra
