// Random calls for tables of modes, for responses and for linear systems; see trials.hpp.
#include <numbers>

#include "tests/capi/trials.hpp"

namespace slra::test {
namespace {

/// The largest finite entry.
double size_of(const slra_array& array) {
  double size = 0;
  for (const double value : values_of(array))
    size = std::isfinite(value) ? std::max(size, std::abs(value)) : size;
  return size;
}

/// The sum of the table's modes in one channel, by the formula of slra.h.
Complex sum_of_modes(const slra_mode_table& table, std::size_t channel, double t) {
  Complex sum = 0;
  for (std::size_t k = 0; k < table.frequency.rows; ++k) {
    const std::size_t at = k + channel * table.amplitude.rows;
    const double envelope = t == 0 ? 1 : std::exp(-table.decay.data[k] * t);
    const double angle = 2 * std::numbers::pi * table.frequency.data[k] * t + table.phase.data[at];
    sum += table.amplitude.data[at] * std::pow(t, table.power.data[k]) * envelope *
           std::polar(1.0, angle);
  }
  return table.is_complex != 0 ? sum : sum.real();
}

void expect_table_to_give_the_fit(const slra_modes& modes, const slra_array& samples,
                                  const slra_array& times, double step) {
  const slra_array& fit = modes.approximation;
  const double size = std::max(size_of(samples), size_of(fit));
  for (std::size_t e = 0; e < fit.rows * fit.cols; ++e) {
    const std::size_t row = e % fit.rows;
    const double t = times.data ? times.data[row] - modes.origin : step * static_cast<double>(row);
    ASSERT_LE(std::abs(sum_of_modes(modes.table, e / fit.rows, t) - entry(fit, e)), 1e-6 * size);
  }
}

void expect_modes_to_be(const std::string& kind, const slra_mode_table& table) {
  for (std::size_t k = 0; k < table.frequency.rows; ++k) {
    EXPECT_TRUE(kind != "stable" || table.decay.data[k] >= 0) << table.decay.data[k];
    EXPECT_TRUE(kind != "undamped" || table.decay.data[k] == 0) << table.decay.data[k];
    EXPECT_TRUE(kind != "real" || table.frequency.data[k] == 0) << table.frequency.data[k];
  }
}

Reached try_modes(Dice& dice) {
  const std::size_t count = 1 + dice.below(dice.chance(0.9) ? 30 : 150);
  const std::size_t channels = count > 1 ? dice.pick({1, 1, 2, 3}) : 1;  // A row is one channel.
  const slra_array samples = dice.signal(count, channels, dice.chance(0.25));
  const slra_array times = dice.chance(0.25) ? dice.array(count, 1, false, 10) : slra_empty();
  const slra_array weights = dice.chance(0.2) ? dice.weights(count, channels) : slra_empty();
  const std::size_t rank = dice.chance(0.2) ? SLRA_ANY_RANK : dice.spoiled(dice.below(5));
  const double step = times.data ? 0 : dice.pick({1.0, 1e-3});
  const std::string poles = dice.pick({"free", "free", "stable", "undamped", "real"});
  const bool has_trend = dice.chance(0.25);
  const bool has_known = dice.chance(0.2);
  OptionsHandle options;
  options.set("maxiter", dice.pick({0, 3, 30, 30}));
  options.set("starts", dice.pick({1, 1, 2, 2, 12}));
  options.set("instruction_set", dice.pick({"auto", "baseline"}));
  options.set("dt", step);
  options.set("poles", poles.c_str());
  if (has_trend) options.set("trend", dice.pick({0, 0, 2}));
  if (has_known) options.set("known", dice.array(1 + dice.below(2), 1, dice.chance(0.7), 0.3));
  if (dice.chance(0.1)) options.set("max_frequency", dice.pick({1e-3, 0.3, 5.0}));
  if (dice.chance(0.2)) options.set("noise", "coloured");

  Handle<slra_modes, slra_modes_free> modes;
  slra_error error;
  if (!succeeded(slra_fit_modes(samples, times, weights, rank, options.get(), modes.out(), &error),
                 error)) {
    return {};
  }
  Distance distance;
  distance.add(samples, weights, modes->approximation);
  distance.expect_to_be(modes->cost);
  EXPECT_LE(modes->rank, rank);
  if (modes->report->outcome == SLRA_INACCURATE) return {"inaccurate"};
  expect_table_to_give_the_fit(*modes.get(), samples, times, step);
  if (!has_known) expect_modes_to_be(poles, modes->table);
  Reached reached{poles};
  if (times.data) reached.emplace_back("uneven times");
  if (has_trend) reached.emplace_back("trend");
  if (has_known) reached.emplace_back("known");
  if (rank == SLRA_ANY_RANK && modes->rank > 0) reached.emplace_back("chosen rank");
  return reached;
}

/// Records that are long enough for a noise model, a band or correlations.
Reached try_long_modes(Dice& dice) {
  const std::string kind = dice.pick({"coloured", "band", "ambient"});
  const std::size_t count = (kind == "ambient" ? 400 : 60) + dice.below(100);
  const std::size_t channels = dice.pick({1, 1, 2});
  const slra_array samples = dice.signal(count, channels, dice.chance(0.25));

  const std::vector<double> band{dice.pick({-1.0, 0.0, 0.1, 0.1}),
                                 dice.pick({0.05, 0.12, 0.2, 7.0})};
  OptionsHandle options;
  options.set("maxiter", dice.pick({0, 5}));
  options.set("starts", 1);
  options.set("poles", dice.pick({"free", "free", "stable", "undamped", "real"}));
  if (dice.chance(0.25)) options.set("trend", dice.pick({0, 1}));
  if (kind == "coloured") options.set("noise", "coloured");
  if (kind == "band") options.set("band", column(band));
  if (kind == "ambient") options.set("ambient", 1);
  Handle<slra_modes, slra_modes_free> modes;
  slra_error error;
  if (!succeeded(slra_fit_modes(samples, slra_empty(), slra_empty(),
                                dice.chance(0.5) ? SLRA_ANY_RANK : dice.below(5), options.get(),
                                modes.out(), &error),
                 error))
    return {};
  Distance distance;
  distance.add(kind == "ambient" ? modes->correlations : samples, slra_empty(),
               modes->approximation);
  if (kind == "ambient") return {kind};
  distance.expect_to_be(modes->cost);
  if (modes->report->outcome != SLRA_INACCURATE)
    expect_table_to_give_the_fit(*modes.get(), samples, slra_empty(), 1);
  return {kind};
}

Reached try_response(Dice& dice) {
  const std::size_t count = 2 + dice.below(40);
  const std::size_t inputs = dice.pick({1, 2});
  const std::size_t channels = inputs * dice.pick({1, 2, 2});
  const slra_array responses = dice.signal(count, channels, dice.chance(0.9));
  const slra_array frequencies = dice.array(count, 1, false, dice.pick({1.0, 1e9}));
  const slra_array weights = dice.chance(0.3) ? dice.weights(count, channels) : slra_empty();
  const std::size_t rank = dice.chance(0.2) ? SLRA_ANY_RANK : dice.spoiled(dice.below(6));
  const bool is_discrete = dice.chance(0.25);
  const bool is_least = dice.chance(0.6);
  const std::string poles = dice.pick({"stable", "stable", "free", "real"});
  OptionsHandle options;
  options.set("maxiter", dice.pick({0, 3, 20}));
  options.set("starts", dice.pick({1, 1, 5}));
  options.set("poles", poles.c_str());
  options.set("trend", dice.pick({-1, 0, 0, 1}));
  if (is_discrete) options.set("dt", 0.1);
  Handle<slra_response, slra_response_free> found;
  slra_error error;
  if (!succeeded(
          (is_least ? slra_ident_response : slra_fit_response)(
              responses, frequencies, weights, inputs, rank, options.get(), found.out(), &error),
          error))
    return {};
  Distance distance;
  distance.add(responses, weights, found->modes->approximation);
  distance.expect_to_be(found->modes->cost);
  EXPECT_EQ(found->poles.rows, found->modes->rank);
  EXPECT_TRUE(rank == SLRA_ANY_RANK || found->modes->rank == rank);
  EXPECT_TRUE(!is_least || found->descriptor.rows > 0 || found->model.a.rows == found->modes->rank);
  for (std::size_t k = 0; k < found->poles.rows; ++k) {
    const Complex pole = entry(found->poles, k);
    const double excess = is_discrete ? std::abs(pole) - 1 - 1e-12 : pole.real();
    EXPECT_TRUE(excess <= 0 || (poles == "free" && found->stability_warning)) << pole;
  }
  return {is_discrete ? "discrete" : "continuous", is_least && channels == 4 ? "rank one" : poles};
}

/// The kernel of a model with inputs annihilates a trajectory less the offset.
void expect_to_obey_kernel(const slra_identification& found, const slra_array& trajectory,
                           double size) {
  const slra_array& kernel = found.kernel;
  const std::size_t window = kernel.cols / trajectory.cols;
  // A rounded kernel does not, and nor does that of a model before its truncation.
  const bool is_truncated = std::string(found.report->coordinates) == "kernel" &&
                            found.order < kernel.rows * (window - 1);
  if (found.report->kernel_is_rounded != 0 || is_truncated) return;
  const std::size_t inputs = trajectory.cols - found.offset.cols;
  size = std::max({size, size_of(trajectory), size_of(found.offset)}) * size_of(kernel);
  for (std::size_t t = 0; t + window <= trajectory.rows; ++t) {
    for (std::size_t row = 0; row < kernel.rows; ++row) {
      Complex sum = 0;
      for (std::size_t c = 0; c < kernel.cols; ++c) {
        const std::size_t variable = c / window;
        const Complex offset = variable < inputs ? 0 : entry(found.offset, variable - inputs);
        sum += entry(kernel, row + c * kernel.rows) *
               (entry(trajectory, t + c % window + variable * trajectory.rows) - offset);
      }
      ASSERT_LE(std::abs(sum), 1e-6 * size);
    }
  }
}

std::vector<slra_experiment> random_experiments(Dice& dice, std::size_t q, std::size_t exact,
                                                std::size_t lag) {
  std::vector<slra_experiment> experiments(1 + dice.below(2));
  for (slra_experiment& experiment : experiments) {
    const std::size_t samples = 1 + dice.below(30);
    experiment = {
        dice.signal(samples, q, dice.chance(0.1)),
        dice.chance(0.2) ? dice.weights(samples, q) : dice.exact_inputs(samples, q, exact),
        dice.chance(0.15) ? dice.array(lag, q, false) : slra_empty()};
  }
  return experiments;
}

Reached try_identification(Dice& dice) {
  const std::size_t q = dice.pick({1, 2, 2, 3, 3});
  const std::size_t inputs =
      dice.chance(0.2) ? 0 : q - 1 - dice.below(std::max<std::size_t>(q - 1, 1));
  const std::size_t lag = dice.below(3);
  const std::size_t order = dice.below(4);
  const bool has_exact_inputs = dice.chance(0.5);
  const auto experiments = random_experiments(dice, q, has_exact_inputs ? inputs : 0, lag);
  const slra_state_space model{
      dice.array(order, order, false, 0.4), dice.array(order, inputs, false),
      dice.array(q - inputs, order, false), dice.array(q - inputs, inputs, false)};
  const bool is_misfit = dice.chance(0.15);
  const bool has_lag = dice.chance(0.6);
  const bool has_order = dice.chance(has_lag ? 0.2 : 0.7);
  const bool is_stable = dice.chance(0.25);
  const bool has_trend = dice.chance(0.2);
  const bool has_feedthrough = dice.chance(0.8);
  OptionsHandle options;
  dice.set_options(options);
  options.set("starts", dice.pick({1, 1, 2, 4}));  // Starts in state space are slow.
  if (has_order) options.set("n", static_cast<double>(order));
  if (is_stable) options.set("poles", "stable");
  if (has_trend) options.set("trend", 0.0);
  if (!has_feedthrough) options.set("feedthrough", 0.0);

  IdentificationHandle found;
  slra_error error;
  const slra_status status =
      is_misfit
          ? slra_misfit(experiments.data(), experiments.size(), &model, options.get(), found.out(),
                        &error)
          : slra_ident(experiments.data(), experiments.size(), dice.spoiled(inputs),
                       has_lag ? dice.spoiled(lag) : SLRA_ANY_LAG,
                       dice.chance(0.15) ? &model : nullptr, options.get(), found.out(), &error);
  if (!succeeded(status, error)) return {};
  Distance distance;
  for (std::size_t k = 0; k < experiments.size(); ++k)
    distance.add(experiments[k].samples, experiments[k].weights, found->trajectories[k]);
  distance.expect_to_be(found->misfit);
  if (is_misfit) return {"misfit"};
  if (found->report->outcome == SLRA_INACCURATE) return {"inaccurate"};

  for (std::size_t k = 0; is_stable && k < found->poles.rows; ++k)
    EXPECT_LE(std::abs(entry(found->poles, k)), 1 + 1e-9);
  const std::string coordinates = found->report->coordinates;
  if (found->model.d.cols == 0) return {coordinates + " without inputs"};
  EXPECT_TRUE(has_feedthrough || size_of(found->model.d) == 0);
  EXPECT_EQ(found->offset.cols, has_trend ? found->model.d.rows : 0);
  double size = 0;
  for (const slra_experiment& experiment : experiments)
    size = std::max({size, size_of(experiment.samples), size_of(experiment.before)});
  for (std::size_t k = 0; k < experiments.size(); ++k)
    expect_to_obey_kernel(*found.get(), found->trajectories[k], size);
  Reached reached{coordinates + (has_exact_inputs ? " with exact inputs" : " with noisy inputs")};
  if (is_stable) reached.emplace_back("stable");
  if (has_trend) reached.emplace_back("trend");
  if (!has_feedthrough) reached.emplace_back("no feedthrough");
  if (found->orders_tried.rows > 0) reached.emplace_back("chosen order");
  return reached;
}

TEST(Properties, OfModes) {
  run_trials(
      try_modes, 0.5,
      {"free", "stable", "undamped", "real", "uneven times", "trend", "known", "chosen rank"});
}

TEST(Properties, OfLongSignals) {
  run_trials(try_long_modes, 0.2, {"coloured", "band", "ambient"});
}

TEST(Properties, OfResponses) {
  run_trials(try_response, 0.5, {"discrete", "continuous", "rank one", "stable", "free", "real"});
}

TEST(Properties, OfIdentification) {
  run_trials(try_identification, 0.6,
             {"kernel without inputs", "modal without inputs", "kernel with exact inputs",
              "modal with exact inputs", "kernel with noisy inputs", "modal with noisy inputs",
              "stable", "trend", "no feedthrough", "chosen order", "misfit"});
}

}  // namespace
}  // namespace slra::test
