// The quick way to fit: plain exponentials, and the normal equations. Even sampling only.
#pragma once

#include "slra/linalg/symmetric.hpp"
#include "slra/poles/projection/gram_matrices.hpp"

namespace slra::poles {

/// With b = V'y and G = V'V = L L', the cost is |y|^2 - |L^-1 b|^2. Where that difference loses too
/// many digits, as for nearly exact data, the residual is formed and the amplitudes are refined.
/// That fails in turn where poles crowd, since G squares their condition.
class ExponentialBasis final : public Basis {
 public:
  ExponentialBasis(const Signal& signal, const InstructionSet& set)
      : signal_(signal), set_(set), gram_(signal, set), factor_(set.signals) {}

  Fit fit(const Clustering& clustering) override;
  bool derive(Derivatives& out) override;
  double refine() override;
  void synthesize(const Group& group, const double* amplitudes, Planes& out) override;
  Complex continued(const Group& group, const double* amplitudes, Index i) override;

 private:
  const Poles& poles() const { return clustering_->poles(); }
  bool set_poles(const Clustering& clustering);
  bool factor(const Group& group, bool with_derivatives);
  void correlate(const Group& group, const Planes& weighted, Index orders);
  void add_modes(const Group& group, const double* amplitudes, double sign, const Planes* base,
                 Planes& out);
  double weigh_residual(const Group& group, const Channel& channel, const double* amplitudes);
  double refine(double& cost);
  void residual_moments(const Group& group, const Channel& channel, const double* amplitudes);
  void add_channel(const double* amplitudes, Derivatives& out);

  const Signal& signal_;
  const InstructionSet& set_;
  const Clustering* clustering_ = nullptr;
  bool uses_residual_ = false;
  const Group* factored_ = nullptr;
  Buffer<Powers> powers_;
  GramMatrices gram_;
  Symmetric factor_;
  Matrix<double> moments_;  ///< Column j is V' n^j x, for the x last correlated.
  std::vector<Complex> sums_;
  Buffer<double> scratch_;
  Planes residual_, spare_;
};

}  // namespace slra::poles
