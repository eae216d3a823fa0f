#include "slra/modes/band.hpp"

#include <bit>

#include "slra/linalg/fourier.hpp"
#include "slra/modes/bilinear.hpp"
#include "slra/modes/exponentials.hpp"
#include "slra/modes/trend.hpp"
#include "slra/statistics/whiteness.hpp"

namespace slra::modes {
namespace {

/// The margin on each side is this share of the band, and at least so many bins.
constexpr double kMarginShare = 0.2;
constexpr double kLeastMargin = 24;
/// The terms of the polynomial for the tails.
constexpr Index kTailTerms = 4;
/// The bins are shifted by this share of one. They stay orthogonal, and a tone with a round
/// frequency does not lie on one, where its fraction would be infinite. Real data keep real
/// residues only with a half.
template <class T>
constexpr double kBinOffset = kIsComplex<T> ? 0.381966 : 0.5;
/// Beside a given rank, so many poles may go to what lies outside the band.
constexpr Index kOutsidePoles = 12;

/// The sums of (n / length)^p exp(x n) over n below `length`, for p below `powers`, by doubling.
void set_power_sums(Complex x, Index length, Index powers, Complex* sums) {
  std::fill_n(sums, powers, 0);
  std::vector<Complex> shifted(powers);
  const Complex step = std::exp(x);
  Complex factor = 1;  // exp(x done).
  Index done = 0;
  for (Index bit = Index{1} << (std::bit_width(static_cast<std::size_t>(length)) - 1); bit > 0;
       bit /= 2) {
    const double shift = as_double(done) / as_double(length);
    std::copy_n(sums, powers, shifted.begin());
    for (Index pass = 1; pass < powers; ++pass) {  // The binomial theorem, by Pascal's triangle.
      for (Index p = powers - 1; p >= pass; --p) shifted[p] += shift * shifted[p - 1];
    }
    for (Index p = 0; p < powers; ++p) sums[p] += factor * shifted[p];
    factor *= factor;
    done *= 2;
    if ((length & bit) == 0) continue;
    Complex term = factor;
    for (Index p = 0; p < powers; ++p, term *= as_double(done) / as_double(length)) sums[p] += term;
    factor *= step;
    ++done;
  }
}

template <class T>
class BandFit {
 public:
  BandFit(const Recording<T>& record, const Options& options, Monitor& monitor)
      : record_(record), options_(options), monitor_(monitor), length_(as_double(record.rows)) {
    check_record();
    set_bins();
  }

  Modes<T> fit(std::optional<Index> rank);

 private:
  static constexpr Index kRowsOfBin = kIsComplex<T> ? 1 : 2;

  void check_record() const;
  void set_bins();
  double angle_of(Index bin) const {
    return 2 * kPi * (as_double(first_ + bin) + kBinOffset<T>) / length_;
  }
  /// That of a bin's row; it makes the transform keep energies.
  double scale() const { return std::sqrt(kRowsOfBin / length_); }
  Problem<T> transformed(const Problem<T>& rest);
  Shapes shapes() const;
  bool is_near(const Pole& pole, double low, double high) const;
  bool is_inside(const Pole& warped_pole) const {
    return is_near(unwarped(warped_pole), low_, high_);
  }
  Index order_inside(const Poles& poles) const;
  Choice at_rank(poles::Task& task, const Choice& choice, Index rank) const;
  void write_approximation(Modes<T>& modes) const;

  const Recording<T>& record_;
  const Options& options_;
  Monitor& monitor_;
  double length_;
  double low_ = 0, high_ = 0;  ///< The band, in radians for each sample.
  Index first_ = 0, bins_ = 0;
  std::vector<Index> order_;         ///< The bins by their frequencies in w, which wrap around.
  std::vector<double> frequencies_;  ///< Those, for each row.
  poles::Spectral spectral_;
};

template <class T>
void BandFit<T>::check_record() const {
  require(
      record_.times.empty(),
      "band needs evenly spaced samples, but t is uneven; max_frequency limits the search there");
  require(record_.correlations.empty(), "band and noise_covariance cannot both be given");
  require(
      !options_.is_coloured(),
      "band and noise = 'coloured' cannot both be given: within a band the noise counts as white");
  const Buffer<double>& weights = record_.problem.weights;
  for (Index i = 0; i < std::ssize(weights); ++i) {
    if (weights[i] > 0 && weights[i] == weights[i - i % record_.rows]) continue;
    require(false, "band needs samples with no gap and one weight for each channel, but sample ",
            record_.order[i % record_.rows] + 1, " of y ",
            weights[i] > 0 ? "has another weight" : "is missing");
  }
}

template <class T>
void BandFit<T>::set_bins() {
  const auto [low, high] = band_of(options_);
  const double limit = 1 / (2 * record_.unit);
  const double least = kIsComplex<T> ? -limit : 0;
  require(low < limit && high > least, "band = [", low, " ", high,
          "] is empty: the frequencies of y run from ", least, " to ", limit,
          options_.dt > 0 ? "" : ", in cycles for each sample unless dt or t is given");
  low_ = kPi * std::max(low, least) / limit;
  high_ = std::min(kPi * high / limit, record_.highest_frequency);
  low_ = std::max(low_, -record_.highest_frequency);
  require(low_ < high_, "band = [", low, " ", high,
          "] is empty below max_frequency = ", options_.max_frequency);
  const double from = low_ * length_ / (2 * kPi);
  const double to = high_ * length_ / (2 * kPi);
  const double margin = std::max(kMarginShare * (to - from), kLeastMargin);
  first_ = static_cast<Index>(std::floor(from - margin));
  auto end = static_cast<Index>(std::ceil(to + margin));
  if (!kIsComplex<T>) {
    first_ = std::max<Index>(first_, 0);
    end = std::min(end, record_.rows / 2);
  }
  bins_ = std::min(end - first_, record_.rows);
  require(bins_ > 2 * kTailTerms, "y has ", record_.rows, " samples, too few for the option band");
  order_.resize(bins_);
  std::iota(order_.begin(), order_.end(), 0);
  std::sort(order_.begin(), order_.end(),
            [&](Index a, Index b) { return warped(angle_of(a)) < warped(angle_of(b)); });
  spectral_.background.reset(2 * bins_, 2 * kTailTerms);
  for (Index k = 0; const Index bin : order_) {
    frequencies_.insert(frequencies_.end(), kRowsOfBin, warped(angle_of(bin)));
    const double angle = std::acos((2 * as_double(bin) + 1) / as_double(bins_) - 1);
    for (Index j = 0; j < 2 * kTailTerms; ++j) {  // Chebyshev's polynomials, times 1 and i.
      const Index degree = j / 2;
      spectral_.background(2 * k + j % 2, j) = std::cos(as_double(degree) * angle);
    }
    ++k;
  }
  spectral_.frequencies = frequencies_;
}

template <class T>
Problem<T> BandFit<T>::transformed(const Problem<T>& rest) {
  FourierBand transform(instruction_set(options_.instruction_set).signals, record_.rows, first_,
                        kBinOffset<T>, bins_);
  Problem<T> problem;
  problem.mosaic = {{1}, std::vector<Index>(record_.channels, bins_ * kRowsOfBin)};
  for (Index c = 0; c < record_.channels; ++c) {
    const std::vector<Complex> bins = transform.of(&rest.data[c * record_.rows]);
    for (const Index bin : order_) {
      problem.data.push_back(narrow_to<T>(scale() * bins[bin]));
      if (!kIsComplex<T>) problem.data.push_back(scale() * bins[bin].imag());
    }
    problem.weights.resize(problem.data.size(), rest.weights[c * record_.rows]);
  }
  problem.summarize();
  return problem;
}

/// The transforms of exponential_shapes().
template <class T>
Shapes BandFit<T>::shapes() const {
  const auto evaluate = [this](Complex s, Index powers, const poles::Group& /*group*/, Index first,
                               Index count, Complex* values) {
    const double factor = scale() * std::exp(-std::max(s.real(), 0.0) * (length_ - 1));
    std::vector<Complex> above(powers), below(powers);
    for (Index i = 0; i < count; ++i) {
      const Complex point(0, angle_of(order_[(first + i) / kRowsOfBin]));
      if (i % kRowsOfBin == 0) set_power_sums(s - point, record_.rows, powers, above.data());
      if (!kIsComplex<T> && i % 2 == 0)
        set_power_sums(s + point, record_.rows, powers, below.data());
      for (Index p = 0; p < powers; ++p)
        values[p * kTileRows + i] =
            factor * (kIsComplex<T> ? above[p] : poles::real_system_sample(above[p], below[p], i));
    }
  };
  return {evaluate, length_};
}

/// A pole that is wider than all the bins is part of their background.
template <class T>
bool BandFit<T>::is_near(const Pole& pole, double low, double high) const {
  const Complex s = pole.exponent;
  return std::abs(std::remainder(s.imag() - (low + high) / 2, 2 * kPi)) <=
             (high - low) / 2 + 16 * kEpsilon &&
         std::abs(s.real()) < kPi * as_double(bins_) / length_;
}

template <class T>
Index BandFit<T>::order_inside(const Poles& poles) const {
  Index slots = 0;
  for (const Pole& pole : poles) slots += !pole.is_fixed && is_inside(pole) ? pole.slots() : 0;
  return slots / kParts<T>;
}

/// Holds the choice's poles that lie outside the band, and keeps so many others inside it.
template <class T>
Choice BandFit<T>::at_rank(poles::Task& task, const Choice& choice, Index rank) const {
  Poles inside;
  for (Pole pole : without_fixed(choice.run.poles)) {
    pole.is_fixed = !is_inside(pole);
    (pole.is_fixed ? task.fixed : inside).push_back(pole);
  }
  task.order = rank;
  if (kIsComplex<T> || low_ > 0) task.region.bottom = warped(low_);
  task.region.top = warped(high_);
  const Stage stage(task, choice.noise);
  return {search_poles(stage.task(), poles::given_run(inside)), rank, choice.noise, {}, {}};
}

template <class T>
void BandFit<T>::write_approximation(Modes<T>& modes) const {
  std::vector<double> times(record_.rows);
  for (Index n = 0; n < record_.rows; ++n) times[record_.order[n]] = record_.unit * as_double(n);
  modes.approximation = synthesize<T>(modes.estimates.table, times);
  const Problem<T>& problem = record_.problem;
  Buffer<T> own;
  for (Index c = 0; c < record_.channels; ++c) {
    for (const Index row : record_.order)
      own.push_back(times_power_of_two(modes.approximation(row, c), -problem.data_exponent));
  }
  modes.cost = problem.caller_cost(problem.cost_of(own));
}

template <class T>
Modes<T> BandFit<T>::fit(std::optional<Index> rank) {
  const DenormalMode flush(true);
  const Monitor::Aside aside(monitor_);
  // A trend that the bins see is fitted with them. Any other only has its tails there.
  const auto is_seen = [&](const Pole& pole) {
    return is_near(pole, angle_of(-1), angle_of(bins_));
  };
  const bool is_trend_unseen = record_.trend_poles > 0 && !is_seen(record_.fixed[0]);
  const Problem<T> problem = transformed(less_trend(
      record_.problem, is_trend_unseen ? trend_of(record_, options_, monitor_) : Buffer<T>()));
  Signal signal(problem, spectral_);
  signal.set_source_energy(square(length_) * record_.problem.energy);
  Region region = record_.region;
  region.ceiling = std::tanh(region.ceiling / 2);
  poles::Task task{signal,
                   0,
                   {},
                   region,
                   kPi,
                   options_,
                   instruction_set(options_.instruction_set),
                   monitor_,
                   record_.problem.cost_exponent()};
  for (const Pole& pole : record_.fixed) {
    if (is_seen(pole)) task.fixed.push_back(warped(pole));
  }
  const std::vector<Index> samples(record_.channels, bins_ * kRowsOfBin);
  const Index held = signal.order_of(task.fixed) + kTailTerms * kRowsOfBin;
  const auto spare = static_cast<Index>(kSpareShare * as_double(signal.observations() / kParts<T>));
  const Index most = highest_rank(samples, held, spare, region);
  require(rank.value_or(0) <= most, "the rank r = ", rank.value_or(0),
          " is more than the band can determine; the most is ", most);
  task.order = std::min(
      most, rank ? *rank + std::max(*rank / 2, kOutsidePoles * kRowsOfBin) : kHighestChosenRank);
  check_size(task);
  Choice choice = choose_poles(
      task, false,
      record_.channels > 1 && options_.noise != "white" ? NoiseUse::kChannels : NoiseUse::kNone);
  if (rank && order_inside(choice.run.poles) != *rank) choice = at_rank(task, choice, *rank);

  Buffer<T> fitted(problem.parameters());
  const Minimum minimum(task, std::move(choice), reinterpret_cast<double*>(fitted.data()));
  Modes<T> modes;
  minimum.describe(modes, [&](const Pole& pole) {
    return is_inside(pole) ? unwarped(pole).exponent / record_.unit : Complex(kNaN);
  });
  Poles poles = minimum.poles();
  for (Pole& pole : poles) pole = unwarped(pole);
  std::vector<Term> terms = minimum.estimates(signal, poles, shapes()).terms;
  const bool has_wide_line = std::any_of(terms.begin(), terms.end(), [&](const Term& term) {
    return term.significance > kEvident && !is_near(term.pole, low_, high_) &&
           is_near({{0, term.pole.exponent.imag()}}, low_, high_);
  });
  if (has_wide_line)
    modes.report.remarks +=
        " A line that is wider than the band is not listed; a wider band would show it.";
  std::erase_if(terms, [&](const Term& term) { return !is_near(term.pole, low_, high_); });
  const double share = std::sqrt(squared_norm(problem.data) / squared_norm(record_.problem.data));
  for (Term& term : terms) term.strength *= std::isnan(share) ? 0 : share;
  modes.estimates =
      table_of(terms, record_.channels, kIsComplex<T>, record_.unit, [&](const Term& term) {
        return record_.problem.data_exponent * std::numbers::ln2 +
               log_scale_of_exponential(term, length_, record_.unit);
      });
  modes.rank = order_inside(minimum.poles());
  if (rank && modes.rank != *rank) {
    modes.report.remarks += text(" The band has ", modes.rank, " poles in place of ", *rank,
                                 "; the others only fit what lies beyond it.");
  }
  if (rank) modes.ranks_tried = modes.stabilization = {};
  modes.noise_filter = {1};
  modes.origin = record_.origin;
  write_approximation(modes);
  return modes;
}

}  // namespace

std::pair<double, double> band_of(const Options& options) {
  const Array& band = options.band;
  require(band.size() == 2 && !band.is_complex(),
          "band must be two real numbers, [low high], but is ", band.shape());
  const double low = band.at<double>(0);
  const double high = band.at<double>(1);
  require(low < high, "band = [", low, " ", high,
          "] is empty: its first frequency must be below its second");
  return {low, high};
}

template <class T>
Modes<T> fit_band(const Recording<T>& record, std::optional<Index> rank, const Options& options,
                  Monitor& monitor) {
  return BandFit<T>(record, options, monitor).fit(rank);
}

SLRA_FOR_BOTH_SCALARS(fit_band);

}  // namespace slra::modes
