#include "slra/modes/ambient.hpp"

#include "slra/linalg/lapack.hpp"
#include "slra/linalg/polynomial.hpp"
#include "slra/modes/exponentials.hpp"
#include "slra/modes/residual.hpp"
#include "slra/modes/trend.hpp"
#include "slra/statistics/correlations.hpp"
#include "slra/statistics/whiteness.hpp"
#include "slra/structure/failure.hpp"

namespace slra::modes {
namespace {

/// The jackknife's errors are then good to a sixth. The lags span one block at most.
constexpr Index kBlocks = 20;
constexpr Index kFewestLags = 16;
constexpr Index kMostLags = 2048;
/// A few references see every mode, and more add little but time.
constexpr Index kMostReferences = 6;
/// The correlations' own errors look like modes too, so the search stops at this rank, and the
/// modes that are no peaks of the spectrum are then dropped.
constexpr Index kHighestAmbientRank = 80;

/// The correlations from lag 1 on, as a signal. Lag 0 has the sensors' own noise too. Their errors
/// do not decay, and would outweigh a mode that dies early, so each octave of lags gets the same
/// weight.
template <class T>
struct Lagged {
  Lagged(const Matrix<T>& correlations, Index lags)
      : problem(problem_of(correlations, lags)), signal(problem) {}

  static Problem<T> problem_of(const Matrix<T>& correlations, Index lags) {
    Problem<T> own;
    own.mosaic = {{1}, std::vector<Index>(correlations.cols(), lags)};
    for (const T value : correlations.block(1, 0, lags, correlations.cols())) {
      own.data.push_back(is_nan(value) ? 0 : value);
      const double lag = as_double(std::ssize(own.weights) % lags);
      own.weights.push_back(is_nan(value) ? 0 : 1 / (1 + lag / kFewestLags));
    }
    own.summarize();
    return own;
  }

  Problem<T> problem;
  Signal signal;
};

/// The channels that differ most, by a factorization with pivoting of some of the rows.
template <class T>
std::vector<Index> references_of(const Matrix<T>& samples) {
  constexpr Index kRows = 2048;
  const Index stride = 1 + samples.rows() / std::max(kRows, 2 * samples.cols());
  Matrix<T> some(samples.rows() / stride, samples.cols());
  for (Index c = 0; c < some.cols(); ++c) {
    for (Index i = 0; i < some.rows(); ++i) some(i, c) = samples(i * stride, c);
  }
  std::vector<Index> references = pivot_order(std::move(some));
  references.resize(std::min(samples.cols(), kMostReferences));
  std::sort(references.begin(), references.end());
  return references;
}

/// A peak's chance shape can draw two poles. They then overlap, and move the channels alike.
bool is_one_mode(const Term& a, const Term& b) {
  constexpr double kAlike = 0.8;  // Of the modal assurance criterion.
  Complex product = 0;
  for (Index c = 0; c < std::ssize(a.amplitudes); ++c)
    product += std::conj(a.amplitudes[c]) * b.amplitudes[c];
  const Complex s = a.pole.exponent;
  const Complex t = b.pole.exponent;
  return std::abs(s.imag() - t.imag()) < -(s + t).real() &&
         std::abs(s.real() - t.real()) < std::abs(s.imag()) / 10 &&
         abs2(product) > kAlike * squared_norm(a.amplitudes) * squared_norm(b.amplitudes);
}

template <class T>
class AmbientFit {
 public:
  AmbientFit(const Recording<T>& record, const Options& options, Monitor& monitor)
      : record_(record),
        options_(options),
        monitor_(monitor),
        instructions_(instruction_set(options.instruction_set)),
        samples_(standardized()),
        references_(references_of(samples_)),
        correlations_(samples_, references_, std::min(record.rows / kBlocks, kMostLags), kBlocks,
                      instructions_.signals),
        all_(correlations_.without(Correlations<T>::kNone)),
        lags_(useful_lags()),
        whole_(all_, lags_) {}

  Modes<T> fit(std::optional<Index> rank);

 private:
  Matrix<T> standardized();
  Index useful_lags() const;
  poles::Task task_for(const Signal& signal, Index order) const;
  std::vector<Term> terms_at(const Signal& signal, const Poles& poles) const;
  Index reference_of(const Term& term) const;
  std::vector<Complex> shape_of(const Term& term, Index reference) const;
  double significance_of(const Term& term) const;
  Choice peaks_of(Choice choice) const;
  Choice with_weak_modes(Choice choice, Index highest) const;
  void add_errors(std::vector<Term>& terms, const Poles& poles) const;

  const Recording<T>& record_;
  const Options& options_;
  Monitor& monitor_;
  const InstructionSet& instructions_;
  std::vector<double> deviations_;  ///< Of each channel.
  Matrix<T> samples_;
  std::vector<Index> references_;
  Correlations<T> correlations_;
  Matrix<T> all_;
  Index lags_;
  Lagged<T> whole_;
};

/// Each channel less its mean or its trend, over its deviation, so that its units do not matter.
template <class T>
Matrix<T> AmbientFit<T>::standardized() {
  require(record_.times.empty(), "ambient needs evenly spaced samples, but t is uneven");
  require(record_.correlations.empty() && options_.band.empty() && options_.known.empty() &&
              options_.poles != "undamped",
          "ambient cannot be given with noise_covariance, band, known or poles = 'undamped'");
  require(record_.rows >= kBlocks * kFewestLags, "ambient needs at least ", kBlocks * kFewestLags,
          " samples, but y has ", record_.rows);
  check_workspace(
      "ambient",
      2 * sizeof(T) * as_double(kBlocks * kMostLags * kMostReferences * record_.channels),
      options_.max_memory);
  const Problem<T> rest = less_trend(record_.problem, trend_of(record_, options_, monitor_));
  Matrix<T> samples(record_.rows, record_.channels, rest.data.data());
  for (Index c = 0; c < record_.channels; ++c) {
    const std::span<T> y(samples.column(c), record_.rows);
    const double* weights = &rest.weights[c * record_.rows];
    const double known = as_double(record_.rows - std::count(weights, weights + record_.rows, 0.0));
    for (Index b = 0; b < kBlocks; ++b) {
      const auto in_block =
          std::count_if(weights + b * record_.rows / kBlocks,
                        weights + (b + 1) * record_.rows / kBlocks, [](double w) { return w > 0; });
      require(known >= kBlocks * kFewestLags && as_double(4 * in_block) <= known,
              "ambient needs at least ", kBlocks * kFewestLags,
              " known samples that are spread over the record, but channel ", c + 1, " of y has ",
              known, ", and ", in_block, " of them in one twentieth of it");
    }
    const T mean = std::accumulate(y.begin(), y.end(), T{}) / known;
    for (Index t = 0; t < record_.rows; ++t) y[t] = weights[t] > 0 ? y[t] - mean : 0;
    deviations_.push_back(std::sqrt(squared_norm(y) / known));
    require(deviations_.back() > as_double(record_.rows) * kEpsilon * std::abs(mean),
            "ambient needs channels that vary, but channel ", c + 1, " of y is constant");
    for (Index t = 0; t < record_.rows; ++t) {  // Zero would be a gap.
      if (weights[t] > 0) y[t] = y[t] == T{} ? kEpsilon : y[t] / deviations_.back();
    }
  }
  return samples;
}

/// Lags are doubled for as long as the new ones have more energy than their errors explain, and
/// once more, to show the decay.
template <class T>
Index AmbientFit<T>::useful_lags() const {
  constexpr double kAboveErrors = 2;
  const Index most = all_.rows() - 1;
  std::vector<double> surplus(most + 1);
  for (Index b = 0; b < kBlocks; ++b) {
    const Matrix<T> other = correlations_.without(b);
    for (Index i = 0; i < all_.size(); ++i) {
      const double own = abs2(all_[i]) / kBlocks - kAboveErrors * abs2(other[i] - all_[i]);
      if (!std::isnan(own)) surplus[i % all_.rows()] += own;
    }
  }
  Index lags = 2 * kFewestLags;
  while (lags < most && std::accumulate(&surplus[lags / 4], &surplus[lags / 2], 0.0) > 0) lags *= 2;
  return std::min(lags, most);
}

template <class T>
poles::Task AmbientFit<T>::task_for(const Signal& signal, Index order) const {
  Region region = record_.region;
  region.ceiling = 0;
  if (record_.highest_frequency < kPi) region.top = record_.highest_frequency;
  region.bottom = -region.top;
  return {signal,   order,         {},       region, record_.highest_frequency,
          options_, instructions_, monitor_, 0};
}

/// The amplitudes are those at lag 1.
template <class T>
std::vector<Term> AmbientFit<T>::terms_at(const Signal& signal, const Poles& poles) const {
  Poles held = poles;
  for (Pole& pole : held) pole.is_fixed = true;
  return estimate(signal, record_.region, instructions_.signals, held,
                  exponential_shapes(signal, instructions_), {1})
      .terms;
}

/// The one in whose own correlation the mode is strongest.
template <class T>
Index AmbientFit<T>::reference_of(const Term& term) const {
  const auto size = [&](Index j) {
    return abs2(term.amplitudes[references_[j] + j * record_.channels]);
  };
  Index best = 0;
  for (Index j = 1; j < std::ssize(references_); ++j) best = size(j) > size(best) ? j : best;
  return best;
}

/// A mode with the shape x has about x_i conj(x_j) in a correlation, or half of it for a real
/// oscillation. So x is the amplitude of a steady oscillation with the mode's mean square.
template <class T>
std::vector<Complex> AmbientFit<T>::shape_of(const Term& term, Index reference) const {
  const auto first = term.amplitudes.begin() + reference * record_.channels;
  std::vector<Complex> shape(first, first + record_.channels);
  const Complex own = shape[references_[reference]];
  const double size = std::abs(own) * std::exp(std::min(-term.pole.exponent.real(), 1.0));
  for (Complex& x : shape)
    x = own == 0.0 ? 0 : x / own * std::sqrt(as_double(term.pole.slots()) / kParts<T> * size);
  shape[references_[reference]].imag(0);
  return shape;
}

/// By Whittle's likelihood. Along the mode's shape, the spectrum under a window that has the mode's
/// own width is a chi-square variable, whose mean is that of the other modes if this one is lost.
template <class T>
double AmbientFit<T>::significance_of(const Term& term) const {
  constexpr double kLeastRest = 1e-3;
  const std::vector<Complex> shape = shape_of(term, reference_of(term));
  const auto along_shape = [&](auto entry_of) {
    Complex sum = 0;
    for (Index j = 0; j < std::ssize(references_); ++j) {
      for (const Index i : references_)
        sum += std::conj(shape[i]) * entry_of(i + j * record_.channels) * shape[references_[j]];
    }
    return sum;
  };
  const Complex z = term.pole.z();
  Complex own = along_shape([&](Index c) { return term.amplitudes[c]; }) /
                (term.pole.is_real || kIsComplex<T> ? 1.0 : 2.0);
  double whole = along_shape([&](Index c) { return Complex(all_(0, c)); }).real();
  double mode = std::abs(z) > 0 ? (own / z).real() : 0;
  double window = 1;
  Complex wave = 1;
  for (Index lag = 1; lag <= lags_; ++lag, own *= z) {
    wave *= std::conj(z);
    const Complex factor = wave * (1 - as_double(lag) / as_double(lags_ + 1));
    whole += 2 * (factor * along_shape([&](Index c) {
                    return is_nan(all_(lag, c)) ? 0 : Complex(all_(lag, c));
                  })).real();
    mode += 2 * (factor * own).real();
    window += 2 * abs2(factor);
  }
  if (!(mode > 0 && whole > 0) || term.power > 0) return 0;
  const double ratio = whole / std::max(std::abs(whole - mode), kLeastRest * whole);
  return ratio > 1 ? std::sqrt(2 * as_double(record_.rows) / window * (ratio - 1 - std::log(ratio)))
                   : 0;
}

/// Drops the poles that are no peaks, the least significant first, and lets the others take their
/// place.
template <class T>
Choice AmbientFit<T>::peaks_of(Choice choice) const {
  constexpr Index kSettling = 10;
  const double least = std::sqrt(highest_noise_peak(1, as_double(lags_)) +
                                 2 * as_double(std::ssize(references_) - 1));
  Stage stage(task_for(whole_.signal, choice.rank), {});
  Poles poles = choice.run.poles;
  while (!monitor_.poll()) {
    std::vector<Term> terms = terms_at(whole_.signal, poles);
    for (Term& term : terms) term.significance = significance_of(term);
    const auto is_more_significant = [](auto& a, auto& b) {
      return a.significance > b.significance;
    };
    std::stable_sort(terms.begin(), terms.end(), is_more_significant);
    for (auto term = terms.begin(); term != terms.end(); ++term) {
      if (std::any_of(terms.begin(), term, [&](const Term& other) {
            return other.significance >= least && is_one_mode(*term, other);
          }))
        term->significance = 0;
    }
    std::stable_sort(terms.begin(), terms.end(), is_more_significant);
    const Index weak = std::count_if(terms.begin(), terms.end(),
                                     [&](const Term& term) { return term.significance < least; });
    if (weak == 0) break;
    terms.resize(std::ssize(terms) - (weak + 3) / 4);
    poles.clear();
    for (const Term& term : terms) poles.push_back({term.pole.exponent, term.pole.is_real});
    poles = stage.editor().descend(poles, kSettling, poles::Care::kAsNeeded).poles;
  }
  choice.rank = whole_.signal.order_of(poles);
  choice.run.poles = std::move(poles);
  return choice;
}

/// The errors around strong modes hide the weak ones from least squares. So this grows once more,
/// with those errors as a coloured noise.
template <class T>
Choice AmbientFit<T>::with_weak_modes(Choice choice, Index highest) const {
  constexpr Index kFurtherPoles = 16;
  const Signal& signal = whole_.signal;
  const poles::Task task = task_for(signal, std::min(highest, choice.rank + kFurtherPoles));
  Stage plain(task, {});
  poles::Basis* basis = plain.basis_at(choice.run.poles);
  if (basis == nullptr) return choice;
  Stage stage(task, Residual(signal, signal, *basis).noise(0));
  const poles::Candidate grown = stage.editor().resized(
      stage.editor().descend(choice.run.poles, 0, poles::Care::kAsNeeded), task.order);
  if (grown.cost < kInfinity) choice.run.poles = grown.poles;
  return choice;
}

/// Takes the terms' amplitudes to shapes, and gives both those and the exponents their spreads.
template <class T>
void AmbientFit<T>::add_errors(std::vector<Term>& terms, const Poles& poles) const {
  constexpr Index kSettling = 4;
  const auto add = [](Spread& spread, Complex change) {
    constexpr double kJackknife = 1 - 1.0 / kBlocks;
    spread = {spread.real + kJackknife * square(change.real()),
              spread.cross + kJackknife * change.real() * change.imag(),
              spread.imag + kJackknife * square(change.imag())};
  };
  std::vector<Index> references;
  for (Term& term : terms) {
    references.push_back(reference_of(term));
    term.significance = significance_of(term);
    term.amplitudes = shape_of(term, references.back());
    term.spread = {};
    term.spreads.assign(record_.channels, {});
  }
  for (Index b = 0; b < kBlocks && !terms.empty(); ++b) {
    const Lagged<T> other(correlations_.without(b), lags_);
    require(
        other.signal.channels() == all_.cols(),
        "ambient needs channels that were measured at the same times, but two of y's hardly are");
    poles::Task task = task_for(other.signal, whole_.signal.order_of(poles));
    task.region.ceiling = record_.region.ceiling;  // A mode on the bound has an error too.
    Stage stage(task, {});
    const std::vector<Term> moved = terms_at(
        other.signal, stage.editor().descend(poles, kSettling, poles::Care::kAsNeeded).poles);
    for (Index k = 0; Term & term : terms) {
      const auto change = [&](const Term& own) { return own.pole.exponent - term.pole.exponent; };
      const Term& nearest = *std::min_element(moved.begin(), moved.end(), [&](auto& x, auto& y) {
        return abs2(change(x)) < abs2(change(y));
      });
      add(term.spread, change(nearest));
      const std::vector<Complex> shape = shape_of(nearest, references[k++]);
      for (Index c = 0; c < record_.channels; ++c)
        add(term.spreads[c], shape[c] - term.amplitudes[c]);
    }
  }
}

template <class T>
Modes<T> AmbientFit<T>::fit(std::optional<Index> rank) {
  const DenormalMode flush(true);
  const Monitor::Aside aside(monitor_);
  const Signal& signal = whole_.signal;
  std::vector<Index> samples;
  for (const poles::Group& group : signal.groups())
    samples.insert(samples.end(), group.channels.size(), group.known);
  require(signal.channels() == all_.cols(),
          "ambient needs channels that were measured at the same times, but two of y's never are");
  const Index most =
      highest_rank(samples, 0, signal.observations() / kParts<T> / 2, record_.region);
  require(rank.value_or(0) <= most, "the rank r = ", rank.value_or(0), " is more than the ", lags_,
          " lags of the correlations can determine; the most is ", most);
  const poles::Task task =
      task_for(signal, rank.value_or(std::min(most, kHighestAmbientRank / kParts<T>)));
  check_size(task);
  Choice choice = rank ? choose_poles(task, true, NoiseUse::kNone)
                       : peaks_of(with_weak_modes(peaks_of(grow_poles(task)), most));
  if (!rank) choice.take(choice.run.poles, signal);
  Buffer<T> fitted(whole_.problem.parameters());
  const Minimum minimum(task, std::move(choice), reinterpret_cast<double*>(fitted.data()), 1);
  Modes<T> modes;
  minimum.describe(modes, [&](const Pole& pole) { return pole.exponent / record_.unit; });
  modes.report.remarks.clear();
  modes.origin = record_.origin;

  std::vector<Term> terms = terms_at(signal, minimum.poles());
  add_errors(terms, minimum.poles());
  for (Term& term : terms) {
    double energy = 0;
    for (Index c = 0; c < record_.channels; ++c) {
      term.amplitudes[c] *= deviations_[c];
      term.spreads[c] = term.spreads[c].times(deviations_[c]);
      energy += abs2(term.amplitudes[c]) * kParts<T> / as_double(term.pole.slots());
    }
    term.strength = std::sqrt(energy / squared_norm(deviations_));
  }
  modes.estimates = table_of(
      terms, record_.channels, kIsComplex<T>, record_.unit,
      [&](const Term& /*term*/) { return record_.problem.data_exponent * std::numbers::ln2; });
  if (std::any_of(terms.begin(), terms.end(),
                  [](const Term& term) { return term.pole.exponent.real() == 0; }))
    modes.report.remarks =
        " A mode shows no damping: it is a steady tone, or the record is too short for it.";

  modes.correlations.reset(lags_, std::ssize(references_));
  modes.approximation = modes.correlations;
  for (Index j = 0; j < std::ssize(references_); ++j) {
    const Index own = references_[j] + j * record_.channels;
    std::copy_n(all_.column(own) + 1, lags_, modes.correlations.column(j));
    std::copy_n(&fitted[own * lags_], lags_, modes.approximation.column(j));
  }
  return modes;
}

}  // namespace

template <class T>
Modes<T> fit_ambient(const Recording<T>& record, std::optional<Index> rank, const Options& options,
                     Monitor& monitor) {
  return AmbientFit<T>(record, options, monitor).fit(rank);
}

bool looks_ambient(const Signal& signal, const Minimum& minimum, const ModeEstimates& estimates) {
  constexpr double kSteady = 5;         // The most that the energies of the two halves differ by.
  constexpr double kResonant = 0.9;     // The size of a root of the noise filter.
  constexpr double kLeastShare = 0.02;  // Of the energy, in a growing mode.
  constexpr double kLeastNoise = 0.15;
  if (!signal.is_even() || signal.longest() < kBlocks * kFewestLags ||
      !minimum.noise().is_coloured())
    return false;
  std::array<double, 2> halves{};
  for (const poles::Group& group : signal.groups()) {
    for (const poles::Channel& channel : group.channels) {
      for (Index half = 0; half < 2; ++half) {
        const double* y = channel.values[0].data() + half * (group.length / 2);
        halves[half] += weighted_dot(y, y, nullptr, group.length / 2);
      }
    }
  }
  if (halves[0] > kSteady * halves[1] || halves[1] > kSteady * halves[0]) return false;
  bool has_growth = false;
  for (Index k = 0; k < estimates.strength.size(); ++k) {
    const bool grows = estimates.table.decay[k] < -kEvident * estimates.decay_error[k];
    has_growth = has_growth || (grows && estimates.table.frequency[k] != 0 &&
                                square(estimates.strength[k]) > kLeastShare);
  }
  const std::vector<Complex> filter = minimum.noise().coefficients();
  const std::vector<Complex> roots = find_roots<Complex>(filter, instruction_set());
  const auto is_resonance = [](Complex root) {
    return std::abs(root) < 1 / kResonant && std::abs(root.imag()) > std::abs(root) - 1;
  };
  return std::any_of(roots.begin(), roots.end(), is_resonance) &&
         (has_growth || minimum.distance() > kLeastNoise * signal.energy());
}

SLRA_FOR_BOTH_SCALARS(fit_ambient);

}  // namespace slra::modes
