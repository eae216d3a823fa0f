// The table of loops for the instruction set that this file is being compiled for.
#include "slra/linalg/tuned/cholesky.hpp"
#include "slra/linalg/tuned/dense.hpp"
#include "slra/linalg/tuned/elimination.hpp"
#include "slra/linalg/tuned/exponentials.hpp"
#include "slra/linalg/tuned/filters.hpp"
#include "slra/linalg/tuned/fourier.hpp"
#include "slra/linalg/tuned/polynomial.hpp"
#include "slra/linalg/tuned/rows.hpp"
#include "slra/linalg/tuned/state_filters.hpp"
#include "slra/linalg/tuned/substitution.hpp"

namespace slra::SLRA_ISA {

template <class T>
constexpr Loops<T> kLoops{.lanes = kLanes<T>,
                          .states = kStateLoops<T>,
                          .filter = filter<T>,
                          .filter_compensated = filter_compensated<T>,
                          .correlate = correlate<T>,
                          .schur = schur<T>,
                          .factor_band = factor_band<T>,
                          .forward = forward<T>,
                          .backward = backward<T>,
                          .factor_pivoted = factor_pivoted<T>,
                          .eliminate = eliminate<T>,
                          .eliminate_rows = eliminate_rows<T>,
                          .hankel_product = hankel_product<T>,
                          .filter_rows = filter_rows<T>,
                          .forward_rows = forward_rows<T>,
                          .scale_rows = scale_rows<T>,
                          .gram = gram<T>,
                          .horner = horner<T>,
                          .repulsion = repulsion};

constexpr SignalLoops kSignalLoops{.moments = moments,
                                   .add_modes = add_modes,
                                   .power_sums = power_sums,
                                   .eliminate = eliminate_symmetric,
                                   .downdate = downdate,
                                   .fold = fold,
                                   .fourier = fourier};

extern const InstructionSet kTable;
const InstructionSet kTable{SLRA_ISA_NAME, kLoops<double>, kLoops<Complex>, kSignalLoops};

}  // namespace slra::SLRA_ISA
