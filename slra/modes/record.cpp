#include "slra/modes/record.hpp"

#include "slra/modes/minimum.hpp"
#include "slra/modes/weights.hpp"
#include "slra/poles/starts/spectrum.hpp"
#include "slra/structure/failure.hpp"
#include "slra/structure/solution.hpp"

namespace slra::modes {
namespace {

/// Times within so many roundings of a grid lie on it.
constexpr double kGridRoundings = 8;
/// A mode that grew by more nepers over the record would have no amplitude at its start in doubles.
constexpr double kMostGrowth = 500;
/// One that grows by more in a step fits the last sample alone, whatever its rate.
constexpr double kMostGrowthInStep = 3;
/// Known poles that drift apart by less than this over the record are the same.
constexpr double kSamePole = 1e-9;
/// The grid of a spectrum at uneven times stays this small by default, and may be this large.
constexpr double kUsualGrid = 0x1p19;
constexpr double kLargestGrid = 0x1p25;

}  // namespace

template <class T>
Recording<T>::Recording(const Sampled& given, const Options& options)
    : region(poles::region_of(options)) {
  const Array& y = given.samples;
  require(!y.empty(), "y must not be empty");
  const bool is_row = y.rows() == 1;
  rows = is_row ? y.cols() : y.rows();
  channels = is_row ? 1 : y.cols();
  set_times(given.times, options);
  set_data(given, options.noise_covariance.empty() ? given.weights
                                                   : weights_of_covariance(given, options));
  set_fixed(options);
  set_highest_frequency(options);
  region.ceiling = std::min({region.ceiling, kMostGrowth / as_double(rows), kMostGrowthInStep});
}

template <class T>
void Recording<T>::set_times(const Array& given, const Options& options) {
  order.resize(rows);
  std::iota(order.begin(), order.end(), 0);
  require(options.dt < kInfinity, "dt must be finite");
  if (options.dt > 0) unit = options.dt;
  if (given.empty()) return;
  require(options.dt == 0,
          "dt and t cannot both be given: t already says when each sample was taken");
  require(!given.is_complex(), "t must be real");
  require(given.size() == rows && (given.rows() == 1 || given.cols() == 1),
          "t must have a time for each of the ", rows, " samples of y, but is ", given.shape());
  const Matrix<double> t = given.finite_matrix<double>("t");
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return t[a] < t[b]; });
  origin = t[order.front()];
  if (rows == 1) return;
  unit = (t[order.back()] - origin) / as_double(rows - 1);
  require(unit > 0 && unit < kInfinity, "t must span a finite time above zero, but runs from ",
          origin, " to ", t[order.back()]);
  const double rounding = kGridRoundings * kEpsilon * largest_magnitude(t) / unit;
  bool is_even = true;
  for (Index i = 0; i < rows; ++i) {
    times.push_back((t[order[i]] - origin) / unit);
    is_even = is_even && std::abs(times[i] - as_double(i)) <= std::min(rounding, kRequiredAccuracy);
  }
  if (is_even) times = {};
}

template <class T>
Array Recording<T>::weights_of_covariance(const Sampled& given, const Options& options) {
  constexpr double kAsymmetry = 1e-6;  // Of a correlation: as from a file with few digits.
  const Array& covariance = options.noise_covariance;
  require(given.weights.empty(),
          "v and noise_covariance cannot both be given: the covariance already weighs the samples");
  require(!options.is_coloured(),
          "noise = 'coloured' and noise_covariance cannot both be given: the covariance already "
          "says what the noise is");
  require(covariance.rows() == rows && covariance.cols() == rows, "noise_covariance must be ", rows,
          " x ", rows, ", for the samples of a channel of y, but is ", covariance.shape());
  check_workspace("noise_covariance", 6 * sizeof(Complex) * square(as_double(rows)),
                  options.max_memory);
  const Matrix<T> c = covariance.finite_matrix<T>("noise_covariance");
  std::vector<double> weights(rows);
  for (Index i = 0; i < rows; ++i) {
    weights[i] = 1 / std::real(c(i, i));
    require(weights[i] > 0 && weights[i] < kInfinity,
            "noise_covariance must be positive definite, but entry ", i + 1, " of its diagonal is ",
            std::real(c(i, i)));
  }
  correlations.reset(rows, rows);
  for (Index j = 0; j < rows; ++j) {
    for (Index i = 0; i < rows; ++i) {
      const auto [a, b] = std::pair(order[i], order[j]);
      const double scale = std::sqrt(weights[a]) * std::sqrt(weights[b]);
      if (magnitude(c(a, b) - conjugate(c(b, a))) * scale > kAsymmetry)
        require(false, "noise_covariance must be symmetric, but its entries (", a + 1, ", ", b + 1,
                ") and (", b + 1, ", ", a + 1, ") differ");
      correlations(i, j) = (c(a, b) + conjugate(c(b, a))) * (scale / 2);
    }
  }
  return Array(weights);
}

template <class T>
void Recording<T>::set_data(const Sampled& given, const Array& v) {
  const SampleWeights weights(v, given.samples, rows, channels, "y", "channels", "samples");
  problem.mosaic = {{1}, std::vector<Index>(channels, rows)};
  problem.data.resize(rows * channels);
  problem.weights.resize(rows * channels);
  distinct_.assign(channels, 0);
  const std::string name = "y";
  for (Index c = 0, i = 0; c < channels; ++c) {
    double last_time = -1;
    for (Index n = 0; n < rows; ++n, ++i) {
      const Index entry = order[n] + c * rows;
      const T value = problem.data[i] = given.samples.at<T>(entry);
      const double weight = problem.weights[i] = is_nan(value) ? 0 : weights.at(order[n], c);
      if (!is_finite(value)) check_value(value, weight, name, entry);
      const double time = times.empty() ? as_double(n) : times[n];
      if (weight == 0 || time == last_time) continue;
      last_time = time;
      ++distinct_[c];
    }
    require(distinct_[c] > 0, "every sample of ",
            channels == 1 ? "y" : text("channel ", c + 1, " of y"),
            " is missing (NaN, or of weight 0)");
  }
  problem.normalize();
}

template <class T>
void Recording<T>::set_fixed(const Options& options) {
  trend_poles = static_cast<Index>(options.trend) + 1;
  fixed.assign(trend_poles, {0, !kIsComplex<T>, true});
  const double span = as_double(rows);
  const Matrix<Complex> known = options.known.finite_matrix<Complex>("known");
  for (Index k = 0; k < known.size(); ++k) {
    Complex s = known[k] * unit;
    if (times.empty()) s.imag(std::remainder(s.imag(), 2 * kPi));
    if (!kIsComplex<T>) s.imag(std::abs(s.imag()));
    const bool is_alternating = times.empty() && (kPi - s.imag()) * span < kSamePole;
    const bool is_real = !kIsComplex<T> && (s.imag() * span < kSamePole || is_alternating);
    if (is_real) s.imag(is_alternating ? kPi : 0);
    require(s.real() * span <= kMostGrowth, "entry ", k + 1, " of known grows by ", s.real() * span,
            " nepers over the record, which double precision cannot hold; it is -decay + 2 pi i "
            "frequency");
    for (Index other = 0; other < std::ssize(fixed); ++other) {
      Complex apart = s - fixed[other].exponent;
      if (times.empty()) apart.imag(std::remainder(apart.imag(), 2 * kPi));
      if (std::abs(apart) * span >= kSamePole) continue;
      require(other >= trend_poles, "entry ", k + 1,
              " of known is the pole of the trend, which is fitted already");
      require(false, "known gives one pole twice, as its entries ", other - trend_poles + 1,
              " and ", k + 1,
              kIsComplex<T> ? " (aliases count as one)"
                            : " (conjugates are implied, and aliases count as one)");
    }
    fixed.push_back({s, is_real, true});
  }
  const Index fewest = *std::min_element(distinct_.begin(), distinct_.end());
  require(slots_of(fixed) / kParts<T> <= fewest, "trend and known have ",
          slots_of(fixed) / kParts<T>, " poles, more than the ", fewest,
          " distinct known samples of y can determine");
}

/// By default, half the typical rate of sampling.
template <class T>
void Recording<T>::set_highest_frequency(const Options& options) {
  const double wanted = 2 * kPi * options.max_frequency * unit;
  if (times.empty()) {
    if (wanted > 0) highest_frequency = std::min(wanted, kPi);
    return;
  }
  const auto [first, last] = poles::bulk_of(times);
  const double points_for_one = poles::Spectrum::grid_points(last - first, 1);
  if (wanted > 0) {
    const double most =
        std::min(kLargestGrid, options.max_memory / (20 * sizeof(T) * as_double(channels)));
    if (region.oscillates && wanted * points_for_one > most) {
      throw Error(Fault::kTooLarge, text("max_frequency = ", options.max_frequency,
                                         " is too high for so long a record; the limit is ",
                                         options.max_frequency * most / (wanted * points_for_one)));
    }
    highest_frequency = wanted;
    return;
  }
  std::vector<double> steps;
  for (Index i = 1; i < rows; ++i) {
    if (times[i] > times[i - 1]) steps.push_back(times[i] - times[i - 1]);
  }
  const auto median = steps.begin() + std::ssize(steps) / 2;
  std::nth_element(steps.begin(), median, steps.end());
  highest_frequency = std::min(kPi / *median, std::max(kPi, kUsualGrid / points_for_one));
  is_frequency_limited = region.oscillates && highest_frequency < kPi / *median;
}

template <class T>
Index Recording<T>::highest_rank(Index spare) const {
  return modes::highest_rank(distinct_, slots_of(fixed) / kParts<T>, spare, region);
}

template struct Recording<double>;
template struct Recording<Complex>;

}  // namespace slra::modes
