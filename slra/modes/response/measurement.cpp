#include "slra/modes/response/measurement.hpp"

#include "slra/modes/band.hpp"
#include "slra/modes/bilinear.hpp"
#include "slra/modes/weights.hpp"

namespace slra::modes {

Measurement::Measurement(const Measured& given, const Options& options)
    : inputs(given.inputs),
      trend(options.was_given("trend") ? static_cast<Index>(options.trend) : 0),
      step(options.dt),
      is_stable(!options.was_given("poles") || options.poles != "free") {
  const Array& h = given.response;
  require(!h.empty(), "H must not be empty");
  const bool is_row = h.rows() == 1 && given.frequencies.size() != 1;
  rows = is_row ? h.cols() : h.rows();
  channels = is_row ? 1 : h.cols();
  require(inputs > 0 && channels % inputs == 0, "the ", channels,
          " responses of H cannot belong to ", inputs, " inputs");
  require(trend <= 1,
          "trend must be 0 for a constant, 1 for a slope too, or -1 for neither, but is ", trend);
  require(step < kInfinity, "dt must be finite");
  require(trend < 1 || !is_discrete(),
          "trend = 1 and dt cannot both be given: a model in discrete time has no slope");
  require(options.poles != "undamped",
          "poles must be 'stable', 'free' or 'real' for a frequency response");
  require(options.known.empty() && options.noise_covariance.empty() && options.ambient == 0 &&
              !options.is_coloured(),
          "known, noise_covariance, ambient and noise = 'coloured' are for signals, and not for a "
          "frequency response");
  set_frequencies(given, options);
  set_data(given, options);
}

Complex Measurement::point_at(Index row) const {
  const double angle = 2 * kPi * frequencies[row] * unit;
  return is_discrete() ? std::polar(1.0, angle) : Complex(0, angle);
}

void Measurement::set_frequencies(const Measured& given, const Options& options) {
  const Array& f = given.frequencies;
  require(!f.is_complex(), "f must be real");
  require(f.size() == rows && (f.rows() == 1 || f.cols() == 1),
          "f must have a frequency for each of the ", rows, " rows of H, but is ", f.shape());
  const Matrix<double> all = f.finite_matrix<double>("f");
  frequencies.assign(all.begin(), all.end());
  const auto [low, high] =
      options.band.empty() ? std::pair(-kInfinity, kInfinity) : band_of(options);
  double highest = 0;
  for (Index row = 0; row < rows; ++row) {
    if (all[row] < low || all[row] > high) continue;
    order.push_back(row);
    highest = std::max(highest, std::abs(all[row]));
  }
  const auto [least, most] = std::minmax_element(all.begin(), all.end());
  require(!order.empty(), "band = [", low, " ", high, "] is empty: f runs from ", *least, " to ",
          *most);
  unit = is_discrete() ? step : std::ldexp(1.0, -exponent_of(highest) - 3);
  require(unit < kInfinity && highest * unit < kInfinity,
          "f is beyond the range of double precision");
  const auto on_axis = [&](Index row) {
    const double cycles = frequencies[row] * unit;
    return is_discrete() ? warped(2 * kPi * std::remainder(cycles, 1.0)) : 2 * kPi * cycles;
  };
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return std::abs(on_axis(a)) < std::abs(on_axis(b)); });
  spectral.background.reset(2 * std::ssize(order), trend + 1);
  for (Index k = 0; const Index row : order) {
    is_mirrored.push_back(on_axis(row) < 0);
    points.push_back(is_mirrored.back() ? std::conj(point_at(row)) : point_at(row));
    axis_.insert(axis_.end(), 2, std::abs(on_axis(row)));
    if (trend >= 0) spectral.background(2 * k, 0) = 1;
    if (trend == 1) spectral.background(2 * k + 1, 1) = axis_.back();
    ++k;
  }
  spectral.frequencies = axis_;
}

void Measurement::set_data(const Measured& given, const Options& options) {
  const bool is_relative = options.weighting == "relative";
  require(!is_relative || given.weights.empty(),
          "v and weighting = 'relative' cannot both be given");
  has_weights = is_relative || !given.weights.empty();
  const SampleWeights v(given.weights, given.response, rows, channels, "H", "responses",
                        "frequencies");
  const Index count = std::ssize(order);
  problem.mosaic = {{1}, std::vector<Index>(channels, 2 * count)};
  distinct.assign(channels, 0);
  for (Index c = 0; c < channels; ++c) {
    double last = -1;
    for (Index k = 0; k < count; ++k) {
      const Index entry = order[k] + c * rows;
      const Complex value = given.response.at<Complex>(entry);
      double weight = is_nan(value) ? 0 : v.at(order[k], c);
      if (!is_finite(value)) check_value(value, weight, "H", entry);
      if (is_relative && weight > 0) weight = 1 / abs2(value);
      if (weight == kInfinity)
        require(false, "entry ", entry + 1, " of H is ", std::abs(value),
                ", which has no relative weight");
      problem.data.insert(problem.data.end(),
                          {value.real(), is_mirrored[k] ? -value.imag() : value.imag()});
      problem.weights.insert(problem.weights.end(), 2, weight);
      if (weight == 0 || std::exchange(last, axis_[2 * k]) == axis_[2 * k]) continue;
      distinct[c] +=
          std::abs(points[k].imag()) <= 4 * kEpsilon * std::abs(points[k].real()) ? 1 : 2;
    }
    require(distinct[c] > std::max<Index>(trend, 0),
            channels == 1 ? "H" : text("response ", c + 1, " of H"), " has too few known values",
            options.band.empty() ? "" : " in the band", " (NaN and weight 0 are gaps)");
  }
  problem.normalize();
}

}  // namespace slra::modes
