#include "slra/poles/starts/subspace.hpp"

#include "slra/linalg/fourier.hpp"
#include "slra/linalg/polynomial.hpp"
#include "slra/linalg/random.hpp"

namespace slra::poles {
namespace {

/// Beyond this many samples the spectrum's peaks are the better start, and far cheaper.
constexpr Index kMostSamples = Index{1} << 15;
/// Beyond this many channels, more add little but time.
constexpr Index kMostChannels = 64;
/// A new Lanczos vector this small beside the first is rounding: the rank has been reached.
constexpr double kBreakdown = 1e-14;

/// Enough for the leading vectors to converge even where the singular values fall slowly.
Index steps_for(Index order) { return 2 * order + 13; }

Index samples_of(const Group& group) { return std::min(group.length, kMostSamples); }

/// The Hankel matrices H_c of the channels, side by side. Both H' u and H v are correlations:
/// entry i is sum_j y[i + j] conj(x[j]), if the vectors v are kept conjugated.
template <class T>
class HankelProducts {
 public:
  HankelProducts(const Task& task, Index rows) : rows_(rows), fourier_(task.instructions.signals) {
    points_ = Fourier::length_for(std::min(task.signal.longest(), kMostSamples));
    fourier_.resize(points_);
    const Index stride = (task.signal.channels() + kMostChannels - 1) / kMostChannels;
    for (Index c = 0; const Group& group : task.signal.groups()) {
      const Index length = samples_of(group);
      for (const Channel& channel : group.channels) {
        if (length < rows || c++ % stride != 0) continue;
        clear();
        for (Index part = 0; part < kParts<T>; ++part) {
          double* values = part == 0 ? fourier_.real() : fourier_.imag();
          std::copy_n(channel.values[part].data(), length, values);
          if (group.known == group.length) continue;
          interpolate_gaps(
              length, [&](Index t) -> double& { return values[t]; },
              [&](Index t) { return group.weight(t) > 0; });
        }
        fourier_.transform();
        take(spectra_.emplace_back());
        widths_.push_back(length - rows + 1);
      }
    }
  }

  Index columns() const { return std::accumulate(widths_.begin(), widths_.end(), Index{0}); }

  void to_right(const T* u, T* v) {
    transform(u, rows_);
    take(kept_);
    for (Index c = 0; c < std::ssize(spectra_); v += widths_[c++]) {
      clear();
      add_product(fourier_.real(), fourier_.imag(), spectra_[c], kept_.data(),
                  kept_.data() + points_);
      transform_back(v, widths_[c]);
    }
  }

  void to_left(const T* v, T* u) {
    kept_.assign(2 * points_, 0.0);
    for (Index c = 0; c < std::ssize(spectra_); v += widths_[c++]) {
      transform(v, widths_[c]);
      add_product(kept_.data(), kept_.data() + points_, spectra_[c], fourier_.real(),
                  fourier_.imag());
    }
    std::copy_n(kept_.data(), points_, fourier_.real());
    std::copy_n(kept_.data() + points_, points_, fourier_.imag());
    transform_back(u, rows_);
  }

 private:
  void clear() {
    std::fill_n(fourier_.real(), points_, 0.0);
    std::fill_n(fourier_.imag(), points_, 0.0);
  }
  void take(Buffer<double>& spectrum) {
    spectrum.resize(2 * points_);
    std::copy_n(fourier_.real(), points_, spectrum.data());
    std::copy_n(fourier_.imag(), points_, spectrum.data() + points_);
  }
  void transform(const T* x, Index length) {
    clear();
    double* real = fourier_.real();
    double* imag = fourier_.imag();
    for (Index i = 0; i < length; ++i) real[i] = std::real(x[i]);
    for (Index i = 0; i < length && kIsComplex<T>; ++i) imag[i] = std::imag(x[i]);
    fourier_.transform();
  }
  /// Adds conj(Y) X, whose forward transform is the conjugate of the correlation.
  void add_product(double* real, double* imag, const Buffer<double>& y, const double* x_real,
                   const double* x_imag) const {
    const double* y_real = y.data();
    const double* y_imag = y.data() + points_;
    for (Index k = 0; k < points_; ++k) real[k] += y_real[k] * x_real[k] + y_imag[k] * x_imag[k];
    for (Index k = 0; k < points_; ++k) imag[k] += y_real[k] * x_imag[k] - y_imag[k] * x_real[k];
  }
  void transform_back(T* out, Index length) {
    fourier_.transform();
    const double* real = fourier_.real();
    const double* imag = fourier_.imag();
    for (Index i = 0; i < length; ++i) out[i] = narrow_to<T>({real[i], -imag[i]});
  }

  Index rows_;
  Index points_ = 0;
  Fourier fourier_;
  std::vector<Buffer<double>> spectra_;
  std::vector<Index> widths_;
  Buffer<double> kept_;
};

/// Half the typical channel, and a little more if there are several to fill the columns.
Index rows_for(const Signal& signal, Index order) {
  std::vector<Index> lengths;
  for (const Group& group : signal.groups()) {
    lengths.insert(lengths.end(), group.channels.size(), samples_of(group));
  }
  std::sort(lengths.begin(), lengths.end());
  const Index typical = lengths[lengths.size() / 2];
  return std::min(std::max(typical / 2 + 1, order + 1), lengths.back());
}

template <class T>
double normalize(T* x, Index length) {
  const auto* parts = reinterpret_cast<const double*>(x);
  const double norm = std::sqrt(weighted_dot(parts, parts, nullptr, length * kParts<T>));
  const double factor = norm > 0 ? 1 / norm : 0;
  for (Index i = 0; i < length; ++i) x[i] *= factor;
  return norm;
}

template <class T>
Poles poles_of_shift(const Task& task) {
  Index order = task.total_order();
  const Loops<T>& loops = task.instructions.loops<T>();
  const Index rows = rows_for(task.signal, order);
  HankelProducts<T> hankel(task, rows);
  const Index columns = hankel.columns();
  const Index most = std::min({steps_for(order), rows, columns});

  // 1. H V = U B, from a first u in the range of H. Only U is kept, and kept orthogonal.
  Buffer<T> basis(rows * (most + 1));
  std::vector<Index> offsets(most + 1);
  for (Index k = 0; k <= most; ++k) offsets[k] = k * rows;
  std::vector<T> v(columns);
  std::vector<T> next(columns);
  std::vector<T> overlaps(most + 1);
  Random random(1);
  for (T& entry : next) entry = random.uniform() - 0.5;
  hankel.to_left(next.data(), basis.data());
  if (normalize(basis.data(), rows) == 0) return {};
  Matrix<double> bidiagonal(most, most);
  Index count = 0;
  for (double below = 0; count < most;) {
    T* u = &basis[count * rows];
    hankel.to_right(u, next.data());
    for (Index i = 0; i < columns; ++i) v[i] = next[i] - below * v[i];
    bidiagonal(count, count) = normalize(v.data(), columns);
    if (++count == most || task.monitor.poll()) break;
    hankel.to_left(v.data(), u + rows);
    for (Index i = 0; i < rows; ++i) u[rows + i] -= bidiagonal(count - 1, count - 1) * u[i];
    // Past the rank of exact data most of the vector cancels, and a second pass must follow.
    below = 1;
    for (int pass = 0; pass < 2; ++pass) {
      std::fill(overlaps.begin(), overlaps.end(), T{});
      loops.correlate(overlaps.data(), u + rows, rows, basis.data(), offsets.data(), count);
      for (T& overlap : overlaps) overlap = -conjugate(overlap);
      loops.filter(u + rows, u + rows, rows, basis.data(),
                   {overlaps.data(), offsets.data(), count});
      const double left = normalize(u + rows, rows);
      below *= left;
      if (squared_norm(std::span<const T>(overlaps)) <= square(left)) break;
    }
    bidiagonal(count, count - 1) = below;
    if (!(below > kBreakdown * bidiagonal[0])) break;
  }

  // 2. The singular vectors.
  const Svd<double> svd(bidiagonal.block(0, 0, count, count));
  order = std::min({order, svd.rank(kBreakdown), rows - 1});
  if (order == 0) return {};
  Buffer<T> vectors(rows * order);
  for (Index j = 0; j < order; ++j) {
    std::copy_n(svd.u.column(j), count, overlaps.data());
    loops.filter(&vectors[j * rows], nullptr, rows, basis.data(),
                 {overlaps.data(), offsets.data(), count});
  }

  // 3. The shift, by least squares. Its normal equations have the matrix I - l' l, where l is the
  // last row of the vectors.
  Matrix<T> shift(order, order);
  Matrix<T> last(1, order);
  for (Index i = 0; i < order; ++i) {
    std::fill(overlaps.begin(), overlaps.end(), T{});
    loops.correlate(overlaps.data(), &vectors[i * rows], rows - 1, vectors.data() + 1,
                    offsets.data(), order);
    for (Index j = 0; j < order; ++j) shift(i, j) = overlaps[j];
    last[i] = vectors[i * rows + rows - 1];
  }
  shift.add(last.adjoint() * (last * shift), 1 / std::max(1 - squared_norm(last), kEpsilon));
  Poles poles;
  for (const Complex z : characteristic_roots(shift)) {
    poles.push_back(Pole::at(z, !kIsComplex<T> && z.imag() == 0));
  }
  return poles;
}

}  // namespace

double subspace_work(const Task& task) {
  const double rows = as_double(std::min(task.signal.longest(), kMostSamples)) / 2;
  return 20 * rows * square(as_double(steps_for(task.total_order()) * task.signal.parts()));
}

Poles subspace_poles(const Task& task) {
  return task.signal.is_complex() ? poles_of_shift<Complex>(task) : poles_of_shift<double>(task);
}

}  // namespace slra::poles
