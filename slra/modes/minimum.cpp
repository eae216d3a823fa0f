#include "slra/modes/minimum.hpp"

#include "slra/modes/repeated.hpp"
#include "slra/modes/residual.hpp"
#include "slra/search/race.hpp"

namespace slra::modes {
namespace {

poles::Task at_order(poles::Task task, Index order) {
  task.order = order;
  return task;
}

/// Takes the fit of mixed channels to that of the true ones.
void unmix(const Signal& signal, double* approximation) {
  const poles::Group& group = signal.groups()[0];
  const Index count = group.total * group.parts;
  for (Index c = std::ssize(group.channels) - 1; c >= 0; --c) {
    double* own = approximation + group.channels[c].place * group.parts;
    for (Index k = c; k >= 0; --k) {
      const double* other = approximation + group.channels[k].place * group.parts;
      const double factor =
          signal.unmixing()(c, k) * group.channels[k].scale / group.channels[c].scale;
      for (Index i = 0; i < count; ++i) own[i] = (k == c ? 0 : own[i]) + factor * other[i];
    }
  }
}

double distance_from(const Signal& signal, const double* approximation) {
  double sum = 0;
  for (const poles::Group& group : signal.groups()) {
    for (const poles::Channel& channel : group.channels) {
      const double* fitted = approximation + (channel.place + group.first) * group.parts;
      for (Index i = 0; i < group.length; ++i) {
        for (Index part = 0; part < group.parts && group.weight(i) > 0; ++part)
          sum += group.weight(i) *
                 square(channel.values[part][i] - channel.scale * fitted[i * group.parts + part]);
      }
    }
  }
  return sum;
}

}  // namespace

Index highest_rank(std::span<const Index> samples, Index held, Index spare, const Region& region) {
  const Index channels = std::ssize(samples);
  const Index fewest = *std::min_element(samples.begin(), samples.end());
  const Index all = std::accumulate(samples.begin(), samples.end(), Index{0});
  const Index halves = region.is_undamped ? 1 : 2;  // Of a number, for each pole.
  return std::max<Index>(
      0, std::min(fewest - held, 2 * (all - spare - held * channels) / (2 * channels + halves)));
}

void check_size(const poles::Task& task) {
  const double bytes = poles::pole_workspace_bytes(
      as_double(task.signal.observations()), as_double(task.total_order() * task.signal.parts()));
  if (task.total_order() > poles::kMostPoles || bytes > task.options.max_memory) {
    throw Error(Fault::kTooLarge, text(task.total_order(), " poles need a workspace of ", bytes,
                                       " bytes; the limits are ", poles::kMostPoles,
                                       " poles and max_memory = ", task.options.max_memory));
  }
}

Minimum::Minimum(const poles::Task& task, Choice choice, double* approximation,
                 double known_variance)
    : task_(at_order(task, choice.rank)), choice_(std::move(choice)), noise_(choice_.noise) {
  Stage stage(task_, noise_);
  poles::Run run = finished(stage.team(), choice_.run);
  found_ = conclude(stage.team(), run, approximation);
  run.poles = found_.poles;
  if (found_.cost < kInfinity &&
      join_repeated(run.poles, found_.cost, stage.task(), stage.objective())) {
    has_joined_ = found_.cost > exact_cost(stage.signal());
    run.ending = found_.report.ending;
    run.iterations = found_.report.iterations;
    run.history = std::move(found_.history);
    found_ = conclude(stage.team(), run, approximation);
  }
  if (found_.cost == kInfinity) {
    throw Error(Fault::kNumerical,
                "the signals of these poles are not independent on the known samples; lower the "
                "rank r or the trend, or check known for aliases");
  }
  if (!stage.signal().unmixing().empty()) unmix(stage.signal(), approximation);
  distance_ = noise_.is_plain() ? found_.cost : distance_from(task_.signal, approximation);
  judge_residual(stage, known_variance);
}

void Minimum::judge_residual(Stage& stage, double known_variance) {
  const Signal& signal = task_.signal;
  const Index freedom = freedom_of(signal, task_.region, poles());
  const auto variance_of = [&](double cost) {
    return freedom > 0 ? cost / as_double(freedom) : kInfinity;
  };
  const bool is_known = !std::isnan(known_variance);
  variance_ = is_known ? known_variance : variance_of(found_.cost);
  if (noise_.is_plain() && (found_.cost <= exact_cost(signal) || freedom <= 0)) return;
  poles::Basis* basis = stage.basis_at(poles());
  if (basis == nullptr) return;

  const Residual residual(signal, stage.signal(), *basis);
  const Autocorrelations<double> correlations = residual.correlations(task_.instructions);
  is_white_ = is_uncorrelated(correlations, task_, poles());
  if (noise_.is_plain() && !is_known) {
    const bool may_be_coloured = !is_white_ || correlations.suggests_filter();
    noise_ = residual.noise(signal.observations() - freedom,
                            may_be_coloured ? NoiseModel::Scope::kAll : NoiseModel::Scope::kSizes);
  }
  if (!noise_.is_plain()) {
    const double energy =
        Residual(signal.whitened(noise_.unmixed()), stage.signal(), *basis).energy();
    variance_ = variance_of(energy + noise_.channels().idle_of_variances);
  }
  if (!is_white_) return;
  if (noise_.is_plain()) {
    is_white_ = !has_peak(task_, stage.team().lead(), poles());
    return;
  }
  Stage levelled(task_, noise_.uncoloured());
  const ChannelNoise& channels = noise_.channels();
  is_white_ = !has_peak(levelled.task(), levelled.team().lead(), poles(),
                        channels.idle_of_variances + channels.idle_of_factor);
}

Estimates Minimum::estimates(const Signal& signal, const Poles& poles, const Shapes& shapes) const {
  const SignalLoops& loops = task_.instructions.signals;
  if (noise_.is_plain()) return estimate(signal, task_.region, loops, poles, shapes, {variance_});
  const Signal whitened = signal.whitened(noise_.unmixed());
  const bool is_sandwich = choice_.noise.is_plain();
  return estimate(is_sandwich ? signal : whitened, task_.region, loops, poles, shapes,
                  {variance_, is_sandwich ? &whitened : nullptr, noise_.channels().factor});
}

template <class T>
void Minimum::describe(Modes<T>& modes,
                       const std::function<Complex(const Pole&)>& exponent_of) const {
  const auto for_caller = [&](double cost) { return std::ldexp(cost, task_.cost_exponent); };
  const Signal& signal = task_.signal;
  const double freedom = as_double(freedom_of(signal, task_.region, poles()));
  modes.report = found_.report;
  modes.cost = for_caller(distance_);
  modes.rank = choice_.rank;
  // The root is taken in two steps, since the variance itself may overflow.
  const int half = task_.cost_exponent / 2;
  const double variance = freedom > 0 ? distance_ * kParts<T> / freedom : kInfinity;
  modes.noise = std::ldexp(std::sqrt(std::ldexp(variance, task_.cost_exponent - 2 * half)), half);
  modes.residual_is_white = is_white_;
  modes.noise_filter.clear();
  for (const Complex a : noise_.coefficients()) modes.noise_filter.push_back(narrow_to<T>(a));

  Matrix<double>& history = modes.trace.iterations;
  history.reset(found_.history.empty() ? 0 : 3, std::ssize(found_.history));
  for (Index j = 0; const poles::Iterate& iterate : found_.history) {
    history(0, j) = iterate.seconds;
    history(1, j) = for_caller(iterate.cost);
    history(2, j++) = for_caller(std::sqrt(squared_norm(iterate.slopes)));
  }

  modes.ranks_tried = choice_.tried;
  std::vector<double> rows;
  for (Index i = 0; i < choice_.tried.rows(); ++i) {
    const bool is_chosen = choice_.tried[i] == as_double(choice_.rank);
    if (is_chosen) modes.ranks_tried(i, 1) = modes.cost;
    for (const Pole& pole : is_chosen ? poles() : choice_.poles_tried[i]) {
      const Complex s = exponent_of(pole);
      if (!pole.is_fixed && !is_nan(s))
        rows.insert(rows.end(), {choice_.tried[i], s.imag() / (2 * kPi), 0 - s.real()});
    }
  }
  modes.stabilization = Matrix<double>(3, std::ssize(rows) / 3, rows.data()).adjoint();

  std::string& remarks = modes.report.remarks;
  if (!choice_.tried.empty() && choice_.rank + 2 > kHighestChosenRank)
    remarks += text(" The choice of rank stops at ", kHighestChosenRank, "; give r for more.");
  if (signal.groups()[0].colour &&
      chi_square_deviations(distance_ / (variance_ * freedom), freedom) > kEvident)
    remarks +=
        " The residual is larger than noise_covariance explains, so the errors are too small.";
  if (has_joined_)
    remarks += " Poles have met, and the errors assume that they are truly repeated.";
  if (noise_.has_whitener()) {
    remarks += text(" The noise ", noise_.is_coloured() ? "is coloured" : "",
                    noise_.is_coloured() && noise_.has_envelope() ? " and " : "",
                    noise_.has_envelope() ? "changes in size" : "", "; the ",
                    choice_.noise.is_plain() ? "" : "fit and its ", "errors allow for that.");
  }
  if (!is_white_ && !noise_.has_whitener())
    remarks += " The residual is not white, so the standard errors are optimistic.";
}

template void Minimum::describe(Modes<double>&, const std::function<Complex(const Pole&)>&) const;
template void Minimum::describe(Modes<Complex>&, const std::function<Complex(const Pole&)>&) const;

void note_table_error(Report& report, double share) {
  if (share <= report.accuracy) return;
  report.accuracy = std::isnan(share) ? kInfinity : share;
  if (report.is_verified()) return;
  report.flaw = text("Some modes nearly cancel, so that the table gives the fit only to ",
                     report.accuracy, ". A lower rank avoids that.");
}

}  // namespace slra::modes
