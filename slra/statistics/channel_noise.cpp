#include "slra/statistics/channel_noise.hpp"

#include <numeric>

namespace slra {

ChannelNoise::ChannelNoise(const Matrix<double>& products, std::span<const double> counts,
                           double unknowns, double data_size) {
  constexpr double kLeastFreedom = 30;  // A channel with less could be fitted exactly.
  constexpr double kLeastVariance = 1e-12;
  constexpr double kLeastPivot = 1e-6;
  constexpr double kSilence = 1e-20;  // The variance that a floor counts as, over the data's.
  const Index channels = std::ssize(counts);
  const auto energy = [&](Index c) { return products(c, products.cols() > 1 ? c : 0); };
  const double count = std::accumulate(counts.begin(), counts.end(), 0.0);
  double pooled = 0;
  for (Index c = 0; c < channels; ++c) pooled += energy(c) / count;
  if (channels == 1 || !(pooled > 0) ||
      *std::min_element(counts.begin(), counts.end()) < unknowns + kLeastFreedom)
    return;
  const auto constant_for = [&](Index c, double floor) {
    return counts[c] * std::log(std::min(kSilence * data_size / (floor * pooled), 1.0));
  };

  double gain = 0;
  double price = as_double(channels - 1) * std::log(count);
  double constants = 0;
  for (Index c = 0; c < channels; ++c) {
    const double own = energy(c) / (counts[c] * pooled);
    variances.push_back(std::max(own, kLeastVariance));
    gain -= (counts[c] - unknowns) * std::log(variances[c]);
    if (own >= kLeastVariance) continue;
    idle_of_variances += counts[c] * pooled * (1 - own / kLeastVariance);
    constants += constant_for(c, kLeastVariance);
  }
  const bool are_unequal = gain > price;

  // Cholesky's factor of the correlations.
  Matrix<double> lower = Matrix<double>::identity(products.cols());
  double shared_gain = 0;
  double shared_constants = 0;
  double idle = 0;
  for (Index j = 0; j < products.cols() && products.cols() > 1; ++j) {
    for (Index i = j; i < channels; ++i) {
      double entry =
          i == j ? 1
                 : products(i, j) / (counts[j] * pooled * std::sqrt(variances[i] * variances[j]));
      for (Index k = 0; k < j; ++k) entry -= lower(i, k) * lower(j, k);
      lower(i, j) = i > j ? entry / lower(j, j) : std::sqrt(std::max(entry, kLeastPivot));
      if (i > j || entry >= kLeastPivot) continue;
      idle += counts[j] * pooled * (1 - std::max(entry, 0.0) / kLeastPivot);
      shared_constants += constant_for(j, kLeastPivot * variances[j]);
    }
    shared_gain -= 2 * (counts[j] - unknowns) * std::log(lower(j, j));
  }
  const double shared_price = as_double(channels * (channels - 1)) / 2 * std::log(counts[0]);
  if (shared_gain > shared_price + (are_unequal ? 0 : price - gain)) {
    factor = std::move(lower);
    idle_of_factor = idle;
    price += shared_price;
    constants += shared_constants;
  } else if (!are_unequal) {
    *this = {};
    return;
  }
  penalty = price + constants;
}

}  // namespace slra
