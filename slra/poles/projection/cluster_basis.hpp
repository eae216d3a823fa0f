// The careful way to fit: a basis that stays independent where poles meet, and an orthogonal
// factorization. It also takes uneven times. It costs T r^2 operations, not T r.
#pragma once

#include "slra/linalg/loops.hpp"
#include "slra/poles/projection/cluster_series.hpp"
#include "slra/poles/projection/tile_filter.hpp"

namespace slra::poles {

/// The columns of a cluster in V are the signals u^j / q of cluster_series.hpp, and those in D are
/// u^j / q^2, for j below its degree. Tiles of rows stream through Householder's factorization.
/// The background of a response comes before V there, and after it among the amplitudes.
class ClusterBasis final : public Basis {
 public:
  ClusterBasis(const Signal& signal, const InstructionSet& set)
      : signal_(signal), loops_(set.signals), lead_(signal.background_terms()) {}

  Fit fit(const Clustering& clustering) override;
  bool derive(Derivatives& out) override;
  double refine() override;
  void synthesize(const Group& group, const double* amplitudes, Planes& out) override;
  Complex continued(const Group& group, const double* amplitudes, Index i) override;

 private:
  Index samples_in_tile() const { return kTileRows / signal_.parts(); }
  // The background has the numbers from -lead_ up.
  double* tile_column(Index j) { return tile_.data() + (lead_ + j) * kTileRows; }
  double upper(Index i, Index j) const {
    return upper_[(lead_ + i) * (lead_ + columns_) + lead_ + j];
  }
  Index place_of(Index j) const { return j < 0 ? clustering_->slots() + lead_ + j : j; }

  void fill_tile(const Group& group, Index first, Index count, Index powers, Index spare,
                 bool is_weighted);
  double factor(const Group& group, Index powers, const double* subtracted);
  void back_substitute(Index column, Index first, double* x, Index step) const;
  Fit solve(Matrix<double>& solution, const Matrix<double>* subtracted, double& explained);
  void set_group(Derivatives& out);
  void add_cluster(Index number, const double* amplitudes, const double* first,
                   const double* second, Derivatives& out);

  const Signal& signal_;
  const SignalLoops& loops_;
  Index lead_;
  TileFilter filter_;
  const Clustering* clustering_ = nullptr;
  ClusterSeries series_;
  Index columns_ = 0;
  Buffer<double> tile_;
  std::array<double, kTileRows> roots_{};  ///< Of the weights in the tile.
  std::vector<double> upper_, norms_, first_moments_;
  Matrix<double> second_moments_, inverse_factor_;
  std::vector<Complex> turns_, bends_, remainder_, quotient_;
};

}  // namespace slra::poles
