// The inner problem in pole coordinates: for fixed poles, the amplitudes by least squares.
#pragma once

#include "slra/poles/projection/cluster_basis.hpp"
#include "slra/poles/projection/exponential_basis.hpp"

namespace slra {

/// A signal may grow by so many nepers across a gap at an end. More would only be overflow.
inline constexpr double kMostGrowthInGap = 80;

/// When the careful basis is used.
enum class Care { kNever, kAsNeeded, kAlways };

class PoleProjection {
 public:
  PoleProjection(const Signal& signal, Region region, const InstructionSet& set)
      : signal_(signal), clustering_(signal, region), quick_(signal, set), careful_(signal, set) {}

  PoleFit evaluate(const Poles& poles, Care care) {
    basis_ = &quick_;
    for (const Pole& pole : poles) {
      const double rate = pole.exponent.real();
      const double growth = std::abs(rate) * signal_.gap_at(rate > 0);
      if (!is_finite(pole.exponent) || growth > kMostGrowthInGap) return {};
    }
    clustering_.set(poles);
    if (signal_.is_even() && care != Care::kAlways) {
      const PoleFit fit = quick_.fit(clustering_);
      if (fit.cost < kInfinity || care == Care::kNever) return fit;
    }
    basis_ = &careful_;
    return careful_.fit(clustering_);
  }

  // These refer to the last evaluation.
  const Clustering& clustering() const { return clustering_; }
  Basis& basis() { return *basis_; }
  bool is_careful() const { return basis_ == &careful_; }

  /// The operations so far.
  double work() const { return quick_.work + careful_.work; }

 private:
  const Signal& signal_;
  Clustering clustering_;
  ExponentialBasis quick_;
  ClusterBasis careful_;
  Basis* basis_ = &quick_;
};

}  // namespace slra
