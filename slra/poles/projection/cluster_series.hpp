// The signals of a cluster, as one exponential times Taylor series.
//
// A rational function sum_n g_n u^-(n + 1) of the local coordinate stands for the signal
//
//     exp(c t) sum_n g_n (h t)^n / n!,
//
// its inverse Laplace transform; in an extreme cluster, for the samples g_n themselves. So 1 / (u -
// u_k) is the exponential of pole k, and the u^j / q span the cluster's signals whether or not its
// roots are distinct. The g_n of 1 / q^p obey the recurrence q, driven by those of 1 / q^(p - 1).
// In a frequency response the rational function stands for its own values.
#pragma once

#include "slra/poles/projection/basis.hpp"

namespace slra::poles {

class ClusterSeries {
 public:
  /// The clustering must stay as it is until the next call.
  void set(const Signal& signal, const Clustering& clustering);

  /// The c_i of the cluster's q.
  const Complex* coefficients(const Cluster& cluster) const { return &coefficients_[cluster.slot]; }

  /// Prepares evaluate() for up to kTileRows samples of a group, from number `first` on.
  void place(Index cluster, const Group& group, Index first, Index count);

  /// The signal u^shift / q^power there, times the factors. Returns the operations.
  double evaluate(Index power, Index shift, const double* factors, double* real,
                  double* imag) const;

 private:
  static constexpr Index kMostTerms = 120;
  using Tile = std::array<double, kTileRows>;

  Index terms_for(const Cluster& cluster) const;
  void place_on_axis(const Cluster& cluster, const double* frequencies);
  double evaluate_on_axis(Index power, Index shift, const double* factors, double* real,
                          double* imag) const;
  /// Where the g_n of 1 / q^power begin. Each slot has room for the terms of a lone pole.
  static Index place_of(const Cluster& cluster, Index power) {
    return (3 * cluster.slot + (power - 1) * cluster.slots) * (kMostTerms + 3);
  }

  const Signal* signal_ = nullptr;
  const Clustering* clustering_ = nullptr;
  std::vector<Complex> coefficients_, roots_;
  std::vector<Complex> series_;
  std::vector<Index> terms_;
  Buffer<Powers> powers_;

  Index cluster_ = 0;
  Index count_ = 0;
  bool is_zero_ = false;
  Tile times_{}, carrier_real_{}, carrier_imag_{};
  /// For a response, u is local_real_ + i times_, and the carrier is 1 / q(u). A real system has
  /// each frequency in one sample of its pair, and the opposite one in the other.
  double local_real_ = 0;
  Index first_ = 0;
};

}  // namespace slra::poles
