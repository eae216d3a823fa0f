#include "slra/statistics/whiteness.hpp"

#include <array>
#include <numeric>

namespace slra {

template <class T>
void Autocorrelations<T>::add(Index channel, std::span<const T> samples) {
  std::array<Index, kLags + 1> lags{};
  std::iota(lags.begin(), lags.end(), 0);
  const Index length = std::ssize(samples);
  std::vector<T> padded(length + kLags);
  const auto correlate = [&](T* sums) {
    loops_.correlate(sums, padded.data(), length, padded.data(), lags.data(), kLags + 1);
  };
  std::copy(samples.begin(), samples.end(), padded.begin());
  correlate(sums_.column(channel));

  std::array<T, kLags + 1> pairs{};
  if (std::find(samples.begin(), samples.end(), T{}) == samples.end()) {
    for (const Index lag : lags) pairs[lag] = as_double(std::max<Index>(0, length - lag));
  } else {
    for (T& value : padded) value = value == T{} ? 0 : 1;
    correlate(pairs.data());
  }
  for (const Index lag : lags) pairs_(lag, channel) += std::real(pairs[lag]);
}

/// The correlation of white noise at a lag has the variance pairs / samples^2, so the squares over
/// their variances add up to a chi-square variable.
template <class T>
typename Autocorrelations<T>::Statistic Autocorrelations<T>::statistic(
    const Autocorrelations* of_noise) const {
  constexpr double kSamplesPerLag = 5;
  double sum = 0;
  double terms = 0;
  for (Index c = 0; c < sums_.cols(); ++c) {
    const double samples = pairs_(0, c);
    if (sums_(0, c) == T{}) continue;
    for (Index lag = 1; lag <= kLags && kSamplesPerLag * as_double(lag) <= samples; ++lag) {
      if (pairs_(lag, c) == 0) continue;
      T correlation = sums_(lag, c) / sums_(0, c);
      if (of_noise) correlation -= of_noise->sums_(lag, c) / of_noise->sums_(0, c);
      sum += abs2(correlation) * square(samples) / pairs_(lag, c);
      ++terms;
    }
  }
  return {terms == 0 ? 1 : sum / terms, kParts<T> * std::max(terms, 1.0)};
}

template <class T>
double Autocorrelations<T>::deviations() const {
  const auto [multiple, degrees] = statistic();
  return chi_square_deviations(multiple, degrees);
}

/// Both the residual and the draw of noise vary by chance, which doubles the variance.
template <class T>
double Autocorrelations<T>::deviations(const Autocorrelations& of_noise, double freedom) const {
  double samples = 0;
  for (Index c = 0; c < pairs_.cols(); ++c) samples += pairs_(0, c);
  const auto [multiple, degrees] = statistic(&of_noise);
  return chi_square_deviations(multiple * freedom / (2 * samples), degrees);
}

template <class T>
double Autocorrelations<T>::deviations(std::span<const Autocorrelations> draws) const {
  const double count = as_double(std::ssize(draws));
  double usual = 0;
  for (const Autocorrelations& draw : draws) usual += draw.statistic().multiple / count;
  const auto [multiple, degrees] = statistic();
  return chi_square_deviations(multiple / usual, degrees * count / (count + 1));
}

template <class T>
bool Autocorrelations<T>::suggests_filter() const {
  constexpr Index kFirstLags = 4;
  double samples = 0;
  for (Index c = 0; c < pairs_.cols(); ++c) samples += pairs_(0, c);
  double gain = 0;
  for (Index lag = 1; lag <= kFirstLags; ++lag) {
    T sum = 0;
    for (Index c = 0; c < sums_.cols(); ++c) {
      if (sums_(0, c) != T{}) sum += pairs_(0, c) * sums_(lag, c) / sums_(0, c);
    }
    gain += abs2(sum) / samples - std::log(samples);
    if (gain > 0) return true;
  }
  return false;
}

template class Autocorrelations<double>;
template class Autocorrelations<Complex>;

}  // namespace slra
