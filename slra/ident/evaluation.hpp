// What a given model does: its outputs in time, and its response at given frequencies.
#pragma once

#include "slra/ident/ident.hpp"

namespace slra::ident {

/// A row for each row of the inputs. An empty state is zero.
template <class T>
Matrix<T> outputs_of(const ModelArrays& model, const Array& inputs, const Array& initial_state);

/// c (x e - a)^-1 b + d, where x is 2 pi i f if dt is 0 and else exp(2 pi i f dt), and an empty
/// descriptor e is the identity. Each frequency has a row, which holds that matrix column by
/// column.
Matrix<Complex> frequency_response(const ModelArrays& model, const Array& descriptor, double dt,
                                   const Array& frequencies);

}  // namespace slra::ident
