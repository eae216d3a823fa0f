#include "slra/poles/conclusion.hpp"

namespace slra::poles {
namespace {

/// Above this condition the quick basis has too few digits left in its second derivatives to tell a
/// minimum from a valley.
constexpr double kTrustedCondition = 1e6;
/// The rounding of a table of powers, which is a product of about log T factors.
constexpr double kBasisRounding = 4 * kEpsilon;
/// A descent that the limit of growth stops ends beyond this share of it.
constexpr double kNearLimit = 0.98;

class Verifier {
 public:
  Verifier(Team<Coordinates>& team, double* approximation)
      : task_(team.coordinates().task()),
        signal_(task_.signal),
        runner_(team.lead()),
        objective_(runner_.objective()),
        approximation_(approximation) {}

  /// Whether the quick basis can vouch for the run's minimum.
  bool is_trusted(const Run& run) {
    if (objective_.begin(run.poles, Care::kAsNeeded) == kInfinity) return false;
    const Derivatives* derivatives = objective_.derivatives();
    // The quick basis stops a pole short of zero or infinity, which shows in a nearly exact fit.
    const std::vector<Cluster>& clusters = objective_.projection().clustering().clusters();
    const bool may_be_held_back =
        run.cost < kNearlyExact * signal_.energy() &&
        std::any_of(clusters.begin(), clusters.end(), [](auto& one) { return one.is_extreme; });
    return objective_.is_careful() ||
           (derivatives != nullptr && derivatives->condition <= kTrustedCondition &&
            run.ending != Ending::kStalled && !may_be_held_back);
  }

  /// At the objective's iterate.
  Conclusion verify(Run& run) {
    const BoundedModel* model = runner_.model_by_exponents();
    if (model == nullptr) return {};
    const double condition = objective_.derivatives()->condition;
    runner_.record(run);
    Conclusion result{run.report(CoordinateSet::kPoles), 0, objective_.poles(), *model,
                      std::move(run.history)};
    Basis& basis = objective_.projection().basis();
    double correction = basis.refine();
    if (correction > square(kBasisRounding) * signal_.energy() * signal_.duration()) {
      correction = basis.refine();
    }
    if (correction == kInfinity) return {};
    result.cost = write(basis);

    // The error has four parts: what refinement has left, the rounding of the terms, that of the
    // basis against the residual, and the last bits of the poles that the caller is given.
    double last_bits = 0;
    for (Index i = 0; const Pole& pole : result.poles) {
      const double size = signal_.spectral() ? abs2(pole.exponent) : 1;
      for (Index end = i + pole.slots(); i < end; ++i)
        last_bits += size * model->gauss_newton(i, i) / 2;
    }
    const double rounding = objective_.fit().term_energy + condition * result.cost;
    const double error =
        correction + square(kBasisRounding) * rounding + square(kEpsilon / 2) * std::abs(last_bits);
    const double share = error == 0 ? 0 : error / signal_.energy();
    const double in_gaps = change_ == 0 ? 0 : change_ / std::max(size_, data_size_);
    result.report.accuracy = std::max(std::sqrt(share + in_gaps), kEpsilon);
    if (!std::isfinite(size_ + result.cost)) return {};
    return result;
  }

 private:
  /// Returns the cost. Also measures the last correction with no weights, so that gaps count too.
  double write(Basis& basis) {
    const Index parts = signal_.parts();
    double cost = change_ = size_ = data_size_ = 0;
    Planes fitted;
    Planes spare;
    for (Index c = 0; const Group& group : signal_.groups()) {
      const double* weights = group.weights.empty() ? nullptr : group.weights.data();
      for (const Channel& channel : group.channels) {
        const double* amplitudes = basis.amplitudes.column(c);
        const double* corrections = basis.corrections.column(c++);
        const double factor = 1 / channel.scale;
        const auto energy = [&](const Plane& x) {
          return square(factor) * weighted_dot(x.data(), x.data(), nullptr, group.length);
        };
        double* out = approximation_ + (channel.place + group.first) * parts;
        if (weights != nullptr) basis.synthesize(group, corrections, fitted);
        for (Index p = 0; p < parts && weights != nullptr; ++p) change_ += energy(fitted[p]);
        basis.synthesize(group, amplitudes, fitted);
        for (Index p = 0; p < parts; ++p) {
          size_ += energy(fitted[p]);
          data_size_ += energy(channel.values[p]);
          double* x = fitted[p].data();
          const double* y = channel.values[p].data();
          for (Index i = 0; i < group.length; ++i) out[i * parts + p] = factor * x[i];
          for (Index i = 0; i < group.length; ++i) x[i] -= y[i];
        }
        cost += group.weigh(fitted, spare);
        const auto continue_to = [&](Index i) {
          const auto value = [&](const double* a) {
            const Complex sum = factor * basis.continued(group, a, i);
            return parts == 2 ? sum : sum.real();
          };
          const Complex sum = value(amplitudes);
          out[i * parts] = sum.real();
          if (parts == 2) out[i * parts + 1] = sum.imag();
          size_ += abs2(sum);
          change_ += abs2(value(corrections));
        };
        for (Index i = -group.first; i < 0; ++i) continue_to(i);
        for (Index i = group.length; i < group.total - group.first; ++i) continue_to(i);
      }
    }
    return cost;
  }

  const Task& task_;
  const Signal& signal_;
  Runner& runner_;
  Objective& objective_;
  double* approximation_;
  double change_ = 0, size_ = 0, data_size_ = 0;
};

}  // namespace

Conclusion conclude(Team<Coordinates>& team, Run run, double* approximation) {
  if (run.cost == kInfinity) return {};
  Verifier verifier(team, approximation);
  Conclusion result;
  if (verifier.is_trusted(run)) result = verifier.verify(run);
  Objective& objective = team.lead().objective();
  if (!(result.report.accuracy <= kRequiredAccuracy) && !objective.is_careful()) {
    run.care = Care::kAlways;
    run.ending = Ending::kUnfinished;
    if (!result.history.empty()) run.history = std::move(result.history);
    team.advance({&run, 1}, kAllIterations, kFinalTolerance);
    if (objective.begin(run.poles, Care::kAlways) == kInfinity) return {};
    result = verifier.verify(run);
  }

  const Signal& signal = team.coordinates().task().signal;
  const auto is_at_limit = [&](const Pole& pole) {
    const double rate = pole.exponent.real();
    return std::abs(rate) * signal.gap_at(rate > 0) > kNearLimit * kMostGrowthInGap;
  };
  if (std::any_of(result.poles.begin(), result.poles.end(), is_at_limit)) {
    result.report.doubt =
        "This is no minimum: a mode would overflow in the missing samples at an end. Leave those "
        "out.";
  }
  return result;
}

}  // namespace slra::poles
