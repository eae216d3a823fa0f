#include "slra/statistics/correlations.hpp"

namespace slra {
namespace {

/// The sums over the times from `first` to `end`, by Fourier transforms.
template <class T>
Matrix<T> lagged_products(const Matrix<T>& samples, const std::vector<Index>& references,
                          Index lags, Index first, Index end, Fourier& fourier) {
  const Index points = Fourier::length_for(end - first + lags);
  fourier.resize(points);
  const auto transform = [&](auto value_at) {
    for (Index i = 0; i < points; ++i) {
      const Complex value = value_at(i);
      fourier.real()[i] = value.real();
      fourier.imag()[i] = value.imag();
    }
    fourier.transform();
    std::vector<Complex> out(points);
    for (Index i = 0; i < points; ++i) out[i] = {fourier.real()[i], fourier.imag()[i]};
    return out;
  };
  const auto spectrum = [&](Index channel, Index last) {
    return transform([&](Index i) { return first + i < last ? samples(first + i, channel) : T{}; });
  };
  std::vector<std::vector<Complex>> earlier;
  earlier.reserve(references.size());
  for (const Index j : references) earlier.push_back(spectrum(j, end));
  Matrix<T> sums(lags + 1, samples.cols() * std::ssize(references));
  for (Index i = 0; i < samples.cols(); ++i) {
    const std::vector<Complex> later = spectrum(i, std::min(end + lags, samples.rows()));
    for (Index j = 0; j < std::ssize(references); ++j) {
      const std::vector<Complex> back =
          transform([&](Index k) { return std::conj(later[k]) * earlier[j][k]; });
      for (Index lag = 0; lag <= lags; ++lag)
        sums(lag, i + j * samples.cols()) = narrow_to<T>(std::conj(back[lag]) / as_double(points));
    }
  }
  return sums;
}

}  // namespace

template <class T>
Correlations<T>::Correlations(const Matrix<T>& samples, const std::vector<Index>& references,
                              Index lags, Index blocks, const SignalLoops& loops) {
  Fourier fourier(loops);
  Matrix<T> known = samples;
  for (T& value : known) value = value == T{} ? 0 : 1;
  for (Index b = 0; b < blocks; ++b) {
    const Index first = b * samples.rows() / blocks;
    const Index end = (b + 1) * samples.rows() / blocks;
    sums_.push_back(lagged_products(samples, references, lags, first, end, fourier));
    pairs_.push_back(lagged_products(known, references, lags, first, end, fourier));
  }
}

template <class T>
Matrix<T> Correlations<T>::without(Index block) const {
  Matrix<T> sum(sums_[0].rows(), sums_[0].cols());
  Matrix<T> pairs = sum;
  for (Index b = 0; b < std::ssize(sums_); ++b) {
    if (b == block) continue;
    sum.add(sums_[b]);
    pairs.add(pairs_[b]);
  }
  for (Index i = 0; i < sum.size(); ++i) {
    const double count = std::round(std::real(pairs[i]));
    sum[i] = count > 0 ? sum[i] / count : T(kNaN);
  }
  return sum;
}

template class Correlations<double>;
template class Correlations<Complex>;

}  // namespace slra
