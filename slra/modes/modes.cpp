#include "slra/modes/modes.hpp"

#include "slra/modes/ambient.hpp"
#include "slra/modes/band.hpp"
#include "slra/modes/exponentials.hpp"
#include "slra/modes/trend.hpp"

namespace slra::modes {
namespace {

/// So many rows check the table, which costs an exponential for each row and mode.
constexpr Index kCheckedRows = 2048;

template <class T>
class ModeFit {
 public:
  ModeFit(const Recording<T>& record, const Options& options, Monitor& monitor)
      : options_(options),
        record_(record),
        trend_(trend_of(record_, options, monitor)),
        rest_(trend_.empty() ? Problem<T>() : less_trend(record_.problem, trend_)),
        signal_(signal_of(trend_.empty() ? record_.problem : rest_)),
        task_{signal_,
              0,
              record_.fixed,
              record_.region,
              record_.highest_frequency,
              options,
              instruction_set(options.instruction_set),
              monitor,
              record_.problem.cost_exponent()} {}

  Modes<T> fit(std::optional<Index> rank) {
    set_order(rank);
    Buffer<T> fitted(record_.problem.parameters());
    {
      const DenormalMode flush(true);
      const Minimum minimum(task_, search(rank.has_value()),
                            reinterpret_cast<double*>(fitted.data()), known_variance_of(task_));
      minimum.describe(modes_, [&](const Pole& pole) { return pole.exponent / record_.unit; });
      write_table(minimum);
      add_remarks(minimum);
    }
    modes_.origin = record_.origin;
    for (Index i = 0; i < std::ssize(trend_); ++i) fitted[i] += trend_[i];
    record_.problem.restore(fitted);
    check_table(fitted);
    modes_.approximation.reset(record_.rows, record_.channels);
    for (Index c = 0, i = 0; c < record_.channels; ++c) {
      for (const Index row : record_.order) modes_.approximation(row, c) = fitted[i++];
    }
    return std::move(modes_);
  }

 private:
  Signal signal_of(const Problem<T>& problem) const {
    Signal signal(problem, record_.times);
    signal.set_source_energy(record_.problem.energy);
    if (record_.correlations.empty()) return signal;
    return signal.whitened(NoiseModel(record_.correlations));
  }

  void set_order(std::optional<Index> rank) {
    const auto spare =
        static_cast<Index>(kSpareShare * as_double(signal_.observations() / kParts<T>));
    task_.order = rank.value_or(std::min(kHighestChosenRank, record_.highest_rank(spare)));
    require(task_.order <= record_.highest_rank(), "the rank r = ", task_.order,
            " is more than the known samples of y can determine; the most is ",
            record_.highest_rank(), " (y has ", record_.rows,
            " samples, with a column for each channel)");
    check_size(task_);
    if (rank) return;
    // At half their rate, nearly even samples can all miss an oscillation, which is then free to
    // fit one of them. A quarter of a cycle over the record away from there, they see it.
    const bool is_sampling_limit = !signal_.is_even() && options_.max_frequency == 0;
    task_.region.top =
        frequency_limit() -
        (is_sampling_limit ? std::min(kPi / signal_.duration(), frequency_limit()) / 2 : 0);
    task_.region.bottom = -task_.region.top;
  }

  /// Even sampling has no frequencies above its own limit.
  double frequency_limit() const {
    return signal_.is_even() && record_.highest_frequency >= kPi ? kInfinity
                                                                 : record_.highest_frequency;
  }

  /// A trend is a repeated pole, which only the careful basis takes. So the search has distinct
  /// poles in its place.
  Choice search(bool has_rank) const {
    const bool fits_noise = options_.is_coloured() ||
                            (options_.noise == "auto" && !has_rank && record_.correlations.empty());
    const NoiseUse use = fits_noise ? NoiseUse::kInFit : NoiseUse::kNone;
    if (record_.trend_poles <= 1 || !signal_.is_even() || task_.order == 0)
      return choose_poles(task_, has_rank, use);
    poles::Task task = task_;
    task.fixed = stand_ins_for_trend(record_.trend_poles, signal_);
    task.fixed.insert(task.fixed.end(), record_.fixed.begin() + record_.trend_poles,
                      record_.fixed.end());
    const Monitor::Aside aside(task.monitor);
    Choice choice = choose_poles(task, has_rank, use);
    choice.run = poles::run_from(choice.run.start, without_fixed(choice.run.poles));
    return choice;
  }

  /// The amplitudes are those of the data with their trend.
  void write_table(const Minimum& minimum) {
    std::optional<Signal> whole;
    if (!trend_.empty()) whole = signal_of(record_.problem);
    const Estimates found = minimum.estimates(whole ? *whole : signal_, minimum.poles(),
                                              exponential_shapes(signal_, task_.instructions));
    modes_.estimates =
        table_of(found.terms, record_.channels, kIsComplex<T>, record_.unit, [&](const Term& term) {
          return record_.problem.data_exponent * std::numbers::ln2 +
                 log_scale_of_exponential(term, signal_.extent(), record_.unit);
        });
  }

  /// The table is the answer, so the accuracy covers how well it gives the approximation.
  void check_table(const Buffer<T>& fitted) {
    const Index count = std::min(record_.rows, kCheckedRows);
    std::vector<Index> rows;
    std::vector<double> times;
    for (Index j = 0; j < count; ++j) {
      rows.push_back(count == 1 ? 0 : j * (record_.rows - 1) / (count - 1));
      times.push_back(record_.unit *
                      (signal_.is_even() ? as_double(rows[j]) : record_.times[rows[j]]));
    }
    Matrix<T> error = synthesize<T>(modes_.estimates.table, times);
    Matrix<T> own(count, record_.channels);
    for (Index c = 0; c < record_.channels; ++c) {
      for (Index j = 0; j < count; ++j) own(j, c) = fitted[rows[j] + c * record_.rows];
    }
    error.add(own, -1);
    scale_by_power_of_two(error, -record_.problem.data_exponent);
    scale_by_power_of_two(own, -record_.problem.data_exponent);
    const double size = std::max(squared_norm(own), squared_norm(record_.problem.data));
    note_table_error(modes_.report, size == 0 ? 0 : std::sqrt(squared_norm(error) / size));
  }

  void add_remarks(const Minimum& minimum) {
    std::string& message = modes_.report.remarks;
    const auto has_pole = [&](auto is_such) {
      return std::any_of(minimum.poles().begin(), minimum.poles().end(), [&](const Pole& pole) {
        return !pole.is_fixed && is_such(pole.exponent);
      });
    };
    const double limit = record_.highest_frequency / (2 * kPi * record_.unit);
    if (record_.is_frequency_limited)
      message += text(" The search went up to the frequency ", limit,
                      " only; set max_frequency for more.");
    if (has_pole([&](Complex s) {
          return std::abs(s.imag()) >= std::min(frequency_limit(), task_.region.top);
        })) {
      message +=
          text(" A mode lies ", task_.region.top < kInfinity ? "at" : "above",
               " max_frequency = ", limit, ", where it may be an alias or may fit a stray sample.");
    }
    if (task_.region.ceiling > 0 &&
        has_pole([&](Complex s) { return s.real() >= task_.region.ceiling; }))
      message += " A mode would grow faster than the table can hold.";
    if (record_.channels > record_.rows)
      message += " y has more channels (columns) than samples (rows).";
    if (options_.ambient == 0 && looks_ambient(signal_, minimum, modes_.estimates))
      message +=
          " The record looks like a response to random forces; if it is one, set the option "
          "ambient.";
  }

  const Options& options_;
  const Recording<T>& record_;
  Buffer<T> trend_;
  Problem<T> rest_;
  Signal signal_;
  poles::Task task_;
  Modes<T> modes_;
};

}  // namespace

template <class T>
Modes<T> fit_modes(const Sampled& given, std::optional<Index> rank, const Options& options,
                   Monitor& monitor) {
  const Recording<T> record(given, options);
  Modes<T> modes = options.ambient != 0    ? fit_ambient(record, rank, options, monitor)
                   : !options.band.empty() ? fit_band(record, rank, options, monitor)
                                           : ModeFit<T>(record, options, monitor).fit(rank);
  if (given.samples.rows() == 1 && options.ambient == 0) {
    modes.approximation = {1, given.samples.cols(), modes.approximation.data()};
  }
  return modes;
}

SLRA_FOR_BOTH_SCALARS(fit_modes);

}  // namespace slra::modes
