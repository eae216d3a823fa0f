#include "slra/modes/response/response.hpp"

#include "slra/modes/bilinear.hpp"
#include "slra/modes/response/twins.hpp"

namespace slra::modes {
namespace {

/// A pole this many times beyond the highest frequency is a slope, for all that the data show.
/// Farther out its fraction would cancel the constant.
constexpr double kFarthestPole = 1e4;

/// A pole cannot quite reach a sample on the axis, so this share of its width counts as on the
/// bound.
constexpr double kOnBound = 1e-7;

Region region_for(const Measurement& measured, const Options& options) {
  const double reach = kFarthestPole * std::max(measured.spectral.frequencies.back(),
                                                measured.is_discrete() ? 1 : 0.1);
  Region region = poles::region_of(options);
  region.ceiling = measured.is_stable ? 0 : reach;
  region.floor = region.bottom = -reach;
  region.top = reach;
  return region;
}

/// A function of z that vanishes at infinity is 1 - w times a function of w that does.
bool has_factor(const Measurement& measured) {
  return measured.is_discrete() && measured.trend < 0;
}

Complex factor_at(const Measurement& measured, Index k) {
  return has_factor(measured) ? Complex(1, -measured.spectral.frequencies[2 * k]) : 1;
}

Problem<double> without_factor(const Measurement& measured) {
  Problem<double> problem = measured.problem;
  for (Index i = 0; i < problem.parameters(); i += 2) {
    const Complex factor = factor_at(measured, i / 2 % std::ssize(measured.order));
    const Complex value = Complex(problem.data[i], problem.data[i + 1]) / factor;
    problem.data[i] = value.real();
    problem.data[i + 1] = value.imag();
    problem.weights[i + 1] = problem.weights[i] *= abs2(factor);
  }
  return problem;
}

/// p! / (x - pole)^(p + 1).
Shapes fraction_shapes(const Measurement& measured) {
  const auto evaluate = [&measured](Complex pole, Index powers, const poles::Group& group,
                                    Index first, Index count, Complex* values) {
    for (Index i = 0; i < count; i += 2) {
      const Complex x = measured.points[(group.first + first + i) / 2];
      const Complex above = 1.0 / (x - pole);
      const Complex below = 1.0 / (std::conj(x) - pole);
      std::array<Complex, 2> own{above, below};
      for (Index p = 0; p < powers; ++p) {
        for (Index part = 0; part < 2; ++part)
          values[p * kTileRows + i + part] = poles::real_system_sample(own[0], own[1], part);
        own = {own[0] * above * as_double(p + 1), own[1] * below * as_double(p + 1)};
      }
    }
  };
  return {evaluate, 1};
}

/// A residue over the amplitude of those shapes. A pair's amplitude holds its conjugate's too.
double residue_factor(const Term& term) {
  return std::tgamma(as_double(term.power + 1)) / as_double(term.pole.slots());
}

class ResponseFit {
 public:
  ResponseFit(const Measurement& measured, const Options& options, Monitor& monitor)
      : measured_(measured),
        divided_(has_factor(measured) ? without_factor(measured) : Problem<double>()),
        whole_(measured.problem, measured.spectral),
        signal_(has_factor(measured) ? Signal(divided_, measured.spectral) : whole_),
        task_{signal_,
              0,
              {},
              region_for(measured, options),
              kPi,
              options,
              instruction_set(options.instruction_set),
              monitor,
              measured.problem.cost_exponent()} {}

  /// A chosen order that gives no sound result makes way for the next lower one.
  Response fit(std::optional<Index> rank) {
    set_order(rank);
    const DenormalMode flush(true);
    Choice choice =
        choose_poles(task_, rank.has_value(),
                     task_.options.noise == "white" ? NoiseUse::kNone : NoiseUse::kAsMisfit);
    for (Index lower = choice.tried.rows() - 1;; choice.take(choice.poles_tried[lower], signal_)) {
      const bool has_merged = choice.leaves_pattern && merge_twins(task_, choice);
      conclude(choice);
      if (has_merged)
        out_.modes.report.remarks +=
            " Poles that shared one sharp peak were merged; give r to keep them apart.";
      while (lower >= 0 && choice.tried[lower] >= as_double(choice.rank)) --lower;
      if (out_.modes.report.is_sound() || lower < 0 || task_.monitor.cancelled())
        return std::move(out_);
    }
  }

 private:
  void conclude(const Choice& choice) {
    out_ = {};
    Buffer<double> fitted(measured_.problem.parameters());
    const Minimum minimum(task_, choice, fitted.data());
    minimum.describe(out_.modes, [&](const Pole& pole) {
      return (measured_.is_discrete() ? unwarped(pole) : pole).exponent / measured_.unit;
    });
    out_.modes.noise_filter = {1};
    const PartialFractions own = write_table(minimum);
    write_approximation(own, fitted);
    out_.set_fractions(own.in_units(measured_.is_discrete() ? 1 : measured_.unit));
    out_.model = out_.fractions.realized(measured_.inputs);
    add_remarks(minimum.poles());
    add_advice(minimum);
    if (has_relative_noise(fitted))
      out_.modes.report.remarks +=
          " The error grows with the response; relative weights may serve better.";
  }

  /// Whether, with no weights given, errors in proportion to the fit are far likelier than errors
  /// of one size.
  bool has_relative_noise(const Buffer<double>& fitted) const {
    constexpr double kLeastGain = 0.3;  // In -2 log likelihood for each number.
    const Problem<double>& problem = measured_.problem;
    if (measured_.has_weights || has_factor(measured_)) return false;
    double plain = 0;
    double relative = 0;
    double log_sizes = 0;
    for (Index i = 0; i < problem.parameters(); i += 2) {
      if (problem.weights[i] == 0) continue;
      const double size = square(fitted[i]) + square(fitted[i + 1]);
      const double error =
          square(problem.data[i] - fitted[i]) + square(problem.data[i + 1] - fitted[i + 1]);
      plain += error;
      relative += error / size;
      log_sizes += 2 * std::log(size) / as_double(signal_.observations());
    }
    return plain > kUnverifiedShare * problem.energy &&
           std::log(plain / relative) - log_sizes > kLeastGain;
  }

  void set_order(std::optional<Index> rank) {
    const Index held = measured_.trend + 1;
    const Index numbers =
        std::accumulate(measured_.distinct.begin(), measured_.distinct.end(), Index{0});
    const auto spare = static_cast<Index>(kSpareShare * as_double(numbers));
    const Index most = highest_rank(measured_.distinct, held, 0, task_.region);
    task_.order = rank.value_or(
        std::min(kHighestChosenRank, highest_rank(measured_.distinct, held, spare, task_.region)));
    require(task_.order <= most, "the order r = ", task_.order,
            " is more than the known values of H can determine at ", std::ssize(measured_.order),
            " frequencies; the most is ", most);
    check_size(task_);
  }

  /// Returns the fractions in x.
  PartialFractions write_table(const Minimum& minimum) {
    Poles poles = minimum.poles();
    for (Pole& pole : poles) {
      if (measured_.is_discrete()) pole.exponent = (1.0 + pole.exponent) / (1.0 - pole.exponent);
    }
    Estimates found = minimum.estimates(whole_, poles, fraction_shapes(measured_));
    const std::vector<Term> unsorted = found.terms;
    for (Term& term : found.terms) {
      if (!measured_.is_discrete()) continue;
      const Complex z = term.pole.exponent;
      term.spread = term.spread.times(1.0 / z);
      term.pole = Pole::at(z, term.pole.is_real);
      if (task_.region.ceiling == 0)
        term.pole.exponent.real(std::min(term.pole.exponent.real(), 0.0));
    }
    sort_terms(found.terms);
    const auto log_scale = [&](const Term& term) {
      return measured_.problem.data_exponent * std::numbers::ln2 + std::log(residue_factor(term));
    };
    out_.modes.estimates =
        table_of(found.terms, measured_.channels, false, measured_.unit, [&](const Term& term) {
          return log_scale(term) - (measured_.is_discrete()
                                        ? 0
                                        : as_double(term.power + 1) * std::log(measured_.unit));
        });

    const int exponent = measured_.problem.data_exponent;
    PartialFractions own{{}, {1, measured_.channels}, {1, measured_.channels}};
    for (Term& term : found.terms) {
      for (Complex& a : term.amplitudes) a = times_power_of_two(a, exponent) * residue_factor(term);
      own.fractions.push_back({unsorted[term.number].pole.exponent, term.pole.is_real, term.power,
                               std::move(term.amplitudes)});
    }
    for (Index c = 0; c < measured_.channels; ++c) {
      if (measured_.trend >= 0) own.constant[c] = std::ldexp(found.background(0, c), exponent);
      if (measured_.trend == 1) own.slope[c] = std::ldexp(found.background(1, c), exponent);
    }
    return own;
  }

  /// The fractions give the rows outside the band, and must agree with the fit on the others.
  void write_approximation(const PartialFractions& own, const Buffer<double>& fitted) {
    Matrix<Complex>& all = out_.modes.approximation;
    all.reset(measured_.rows, measured_.channels);
    for (Index row = 0; row < measured_.rows; ++row)
      own.evaluate(measured_.point_at(row), &all(row, 0), measured_.rows);
    const Problem<double>& problem = measured_.problem;
    double error = 0;
    for (Index c = 0, i = 0; c < measured_.channels; ++c) {
      for (Index k = 0; k < std::ssize(measured_.order); ++k, i += 2) {
        Complex value = Complex(fitted[i], fitted[i + 1]) * factor_at(measured_, k);
        if (measured_.is_mirrored[k]) value = std::conj(value);
        Complex& entry = all(measured_.order[k], c);
        if (problem.weights[i] > 0)
          error +=
              problem.weights[i] * abs2(times_power_of_two(entry, -problem.data_exponent) - value);
        entry = times_power_of_two(value, problem.data_exponent);
      }
    }
    note_table_error(out_.modes.report, error == 0 ? 0 : std::sqrt(error / problem.energy));
  }

  void add_remarks(const Poles& poles) {
    const Region& region = task_.region;
    const auto has_pole = [&](auto is_such) {
      return std::any_of(poles.begin(), poles.end(),
                         [&](const Pole& pole) { return is_such(pole.exponent); });
    };
    if (has_pole([&](Complex s) { return s.real() >= -kOnBound * signal_.width_at(s); }))
      out_.instability = instability_for(region.ceiling == 0);
    std::string& remarks = out_.modes.report.remarks;
    if (!out_.instability.empty()) remarks += " " + out_.instability;
    if (has_pole([&](Complex s) { return magnitude(s) >= region.top; }) &&
        !measured_.is_discrete()) {
      remarks += text(" A pole has gone far beyond the frequencies",
                      measured_.trend < 1 ? text("; try trend = ", measured_.trend + 1) : "", ".");
    }
  }

  void add_advice(const Minimum& minimum) {
    constexpr double kPoorFit = 0.3;  // Of the energy.
    constexpr double kUnlike = 100;   // A ratio of variances.
    std::string& remarks = out_.modes.report.remarks;
    if (task_.region.ceiling == 0 && minimum.distance() > kPoorFit * signal_.energy() &&
        !out_.modes.residual_is_white)
      remarks +=
          " The fit explains little. Data in the convention exp(-i w t) must be conjugated first, "
          "and an unstable system needs poles = 'free'.";
    const std::vector<double>& variances = minimum.noise().channels().variances;
    const auto [least, most] = std::minmax_element(variances.begin(), variances.end());
    if (!variances.empty() && *most > kUnlike * *least)
      remarks +=
          " The errors of the responses differ more than tenfold, and the largest decide the fit; "
          "give each response a weight.";
  }

  const Measurement& measured_;
  Problem<double> divided_;
  Signal whole_, signal_;
  poles::Task task_;
  Response out_;
};

}  // namespace

void Response::set_fractions(PartialFractions sum) {
  fractions = std::move(sum);
  residues.reset(std::ssize(fractions.fractions), fractions.constant.size());
  poles.clear();
  for (Index k = 0; const Fraction& fraction : fractions.fractions) {
    for (Index c = 0; c < residues.cols(); ++c) residues(k, c) = fraction.residues[c];
    poles.push_back(fraction.pole);
    if (!fraction.is_real) poles.push_back(std::conj(fraction.pole));
    ++k;
  }
}

std::string instability_for(bool is_bound) {
  return is_bound
             ? "A pole lies on the bound of stability, so the model rings or drifts for ever. Try "
               "a lower order, or poles = 'free' to see whether the data ask for an unstable one."
             : "The model is unstable, and will diverge in simulation. poles = 'stable' prevents "
               "that.";
}

Response fit_response(const Measurement& measured, std::optional<Index> rank,
                      const Options& options, Monitor& monitor) {
  return ResponseFit(measured, options, monitor).fit(rank);
}

}  // namespace slra::modes
