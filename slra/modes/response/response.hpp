// Poles and residues of a measured frequency response, by least squares in pole coordinates.
#pragma once

#include "slra/modes/minimum.hpp"
#include "slra/modes/response/fractions.hpp"
#include "slra/modes/response/measurement.hpp"

namespace slra::modes {

/// Everything is in the caller's units. The variable is s, or in discrete time z.
struct Response {
  Modes<Complex> modes;        ///< The table's amplitudes and phases are those of the residues.
  PartialFractions fractions;  ///< One for each row of the table.
  Matrix<Complex> residues;    ///< A row for each of those.
  std::vector<Complex> poles;  ///< With their conjugates.
  Realization model;
  std::string instability;  ///< Why the model is not stable, if it is not.

  /// Sets the residues and the poles too.
  void set_fractions(PartialFractions sum);
};

/// With no rank, the data choose it.
Response fit_response(const Measurement& measured, std::optional<Index> rank,
                      const Options& options, Monitor& monitor);

/// What to tell of a model that is not stable, or that is on that bound.
std::string instability_for(bool is_bound);

}  // namespace slra::modes
