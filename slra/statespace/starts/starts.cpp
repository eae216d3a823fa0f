#include "slra/statespace/starts/starts.hpp"

#include "slra/linalg/error.hpp"
#include "slra/linalg/polynomial.hpp"
#include "slra/linalg/series.hpp"
#include "slra/optimize/descent.hpp"
#include "slra/optimize/trust_region.hpp"
#include "slra/statespace/objective.hpp"
#include "slra/statespace/projection/residues.hpp"
#include "slra/statespace/starts/peak.hpp"
#include "slra/statespace/starts/subspace.hpp"
#include "slra/statespace/starts/vector_fitting.hpp"

namespace slra::statespace {
namespace {

constexpr int kRelocations = 12;
/// A few poles find the peaks of a residual sooner.
constexpr int kResidualRelocations = 5;
/// Enough for new sections to show what they are worth.
constexpr Index kTrialIterations = 4;
constexpr double kTrialTolerance = 1e-4;

/// In the hyperbolic sense, in which poles near the circle are far apart. From 0 to 1.
double separation(Complex a, Complex b) {
  return std::min(std::abs(a - b) / std::abs(1.0 - a * std::conj(b)),
                  std::abs(a - std::conj(b)) / std::abs(1.0 - a * b));
}

template <class T>
Index newest_section(const ModalModel<T>& model, const ModalModel<T>& parent) {
  std::vector<double> novelty;
  for (const Section<T>& section : model.sections) {
    double& least = novelty.emplace_back(kInfinity);
    for (const Section<T>& known : parent.sections) {
      for (const Complex root : known.roots())
        least = std::min(least, separation(section.roots()[0], root));
    }
  }
  return std::max_element(novelty.begin(), novelty.end()) - novelty.begin();
}

}  // namespace

template <class T>
Complex Starts<T>::random_pole(bool is_real, Random& random) const {
  const double slowest = std::min(1.0, 1 / as_double(data_.longest()));
  if (is_real && !kIsComplex<T>) {
    return random.uniform() < 0.25 ? -random.uniform() : std::exp(-random.log_uniform(slowest, 3));
  }
  double angle =
      random.uniform() < 0.5 ? kPi * random.uniform() : random.log_uniform(3 * slowest, kPi);
  const double decay = angle * random.log_uniform(0.02, 0.7);
  if (kIsComplex<T> && random.uniform() < 0.5) angle = -angle;
  return std::exp(Complex(-decay, angle));
}

template <class T>
std::vector<Complex> Starts<T>::random_poles(Index order, Random& random) const {
  const Index pairs = std::max(random.below(order / 2 + 1), random.below(order + 1) / 2);
  std::vector<Complex> poles;
  for (Index k = 0; k < pairs * kParts<T>; ++k) poles.push_back(random_pole(false, random));
  for (Index k = 2 * pairs; k < order; ++k) poles.push_back(random_pole(true, random));
  return poles;
}

/// The first poles are lightly damped, and spread evenly over the logarithm of the frequency.
template <class T>
ModalModel<T> Starts<T>::by_vector_fitting(Index order) {
  constexpr double kDamping = 0.1;
  const double lowest = std::min(0.3, 30 / as_double(data_.longest()));
  const Index pairs = order / 2;
  std::vector<Complex> poles;
  for (Index k = 0; k < pairs; ++k) {
    const double rate = lowest * std::pow(kPi / lowest, (as_double(k) + 0.5) / as_double(pairs));
    poles.push_back(std::exp(rate * Complex(-kDamping, 1)));
    if (kIsComplex<T>) poles.push_back(std::conj(poles.back()));
  }
  if (order % 2 == 1) poles.emplace_back(std::exp(-std::sqrt(lowest * kPi)));
  ModalModel<T> model =
      model_with_poles(relocate_poles(misfit_.moments(), std::move(poles), kRelocations), data_);
  fit_residues(misfit_.moments(), model, Known::kNothing);
  work_ += kRelocations / 2;
  return model;
}

template <class T>
ModalModel<T> Starts<T>::by_subspace(Index order, Index horizon, Index decimation) {
  ModalModel<T> model =
      subspace_model(data_, misfit_.moments().loops(), order, horizon, decimation);
  fit_residues(misfit_.moments(), model, Known::kOutputs);
  work_ += 3;
  return model;
}

template <class T>
ModalModel<T> Starts<T>::adopted(ModalModel<T> model) {
  for (Section<T>& section : model.sections) adapt(section, data_);
  fit_residues(misfit_.moments(), model, Known::kOutputs);
  ++work_;
  return model;
}

template <class T>
std::vector<Section<T>> Starts<T>::sections_of_residual(ModalModel<T>& model, Index states,
                                                        bool scans, Random& random) {
  std::vector<Matrix<T>> residuals;
  misfit_.evaluate(model, kTrialTolerance, kInfinity);
  misfit_.moments().measure(model, Signals::kStates, Moments<T>::kResidual, &residuals);
  SystemData<T> rest = data_;
  for (Index k = 0; k < rest.count(); ++k) {
    Record<T>& record = rest.records[k];
    for (Index t = 0; t < record.length(); ++t) {
      for (Index i = 0, row = rest.first_output(); i < rest.outputs; ++i, ++row)
        record.sample(t)[row] = record.weights_at(t)[row] > 0 ? residuals[k](i, t) : T{};
    }
  }
  OutputError<T> misfit(rest, instructions_.loops<T>());
  const auto fitted = [&](const std::vector<Complex>& poles) {
    ModalModel<T> more = model_with_poles(poles, rest);
    fit_residues(misfit.moments(), more, Known::kNothing);
    const double cost = misfit.evaluate(more, kTrialTolerance, kInfinity);
    return std::pair(cost, std::move(more.sections));
  };
  ++work_;
  auto relocated =
      fitted(relocate_poles(misfit.moments(), random_poles(states, random), kResidualRelocations));
  if (!scans) return std::move(relocated.second);
  auto scanned = fitted({strongest_pole(rest, instructions_)});
  return std::move(scanned.first < relocated.first ? scanned.second : relocated.second);
}

template <class T>
ModalModel<T> Starts<T>::grown(ModalModel<T> model, Index states, Growth growth, Random& random) {
  std::vector<Section<T>> more;
  if (growth != Growth::kRandom) {
    more = sections_of_residual(model, states, growth == Growth::kPeak, random);
  } else {
    more = model_with_poles(random_poles(states, random), data_).sections;
    for (Section<T>& section : more)
      section.b = random.normal_matrix<T>(section.order(), section.b.cols());
  }
  std::move(more.begin(), more.end(), std::back_inserter(model.sections));
  fit_residues(misfit_.moments(), model, Known::kInputs);
  ++work_;
  return model;
}

template <class T>
std::vector<double> Starts<T>::losses_per_state(ModalModel<T>& model) {
  if (misfit_.evaluate(model, kTrialTolerance, kInfinity) == kInfinity)
    throw Error(Fault::kNumerical, "a start overflows");
  std::vector<double> losses = misfit_.losses(model);
  for (Index k = 0; k < std::ssize(losses); ++k) losses[k] /= as_double(model.sections[k].order());
  return losses;
}

template <class T>
ModalModel<T> Starts<T>::resized(ModalModel<T> model, Index order, Random& random,
                                 const ModalModel<T>* parent) {
  if (model.order() > order) {
    model = improved(std::move(model), kTrialIterations);
    while (model.order() > order) {
      std::vector<double> losses = losses_per_state(model);
      for (Index k = 0; k < std::ssize(losses) && model.order() == order + 1; ++k)
        losses[k] *= as_double(model.sections[k].order());  // The second state would be lost too.
      if (parent) losses[newest_section(model, *parent)] = kInfinity;
      const auto weakest = model.sections.begin() +
                           (std::min_element(losses.begin(), losses.end()) - losses.begin());
      if (model.order() - weakest->order() >= order) {
        model.sections.erase(weakest);
        continue;
      }
      Section<T> half = section_at(weakest->pole().real(), data_);
      half.b = weakest->b.block(0, 0, 1, half.b.cols());
      *weakest = std::move(half);
    }
    fit_residues(misfit_.moments(), model, Known::kInputs);
    ++work_;
  }
  while (model.order() < order) {
    const Index states = std::min<Index>(4, order - model.order());
    model = grown(std::move(model), states, Growth::kResidual, random);
  }
  return model;
}

template <class T>
ModalModel<T> Starts<T>::mirrored(ModalModel<T> model, Random& random) {
  if (model.sections.empty()) return model;
  Section<T>& section = model.sections[random.below(std::ssize(model.sections))];
  section.is_backward = !section.is_backward;
  if (kIsComplex<T>) conjugate_all(section.a);
  return adopted(std::move(model));
}

template <class T>
ModalModel<T> Starts<T>::improved(ModalModel<T> model, Index iterations) {
  if (output_error_variables(data_, model.order()) > most_variables_) return model;
  Objective<T> objective(misfit_, std::move(model), kTrialTolerance);
  TrustRegion optimizer(as_double(data_.terms()));
  TrustRegion::Radii radii;
  DescentState state;
  descend(state, objective,
          optimizer.steps(objective, TrustRegion::Kind::kNewton, kTrialTolerance, radii),
          {monitor_, objective.cost() < kInfinity ? iterations : 0});
  work_ += state.iterations;
  return objective.point();
}

template class Starts<double>;
template class Starts<Complex>;

}  // namespace slra::statespace
