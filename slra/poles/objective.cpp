#include "slra/poles/objective.hpp"

namespace slra::poles {
namespace {

/// Up to this many samples times slots squared, the careful basis costs about as much as the quick.
constexpr double kCheapCare = 2e4;

}  // namespace

Objective::Objective(const Task& task)
    : task_(task),
      projection_(task.signal, task.region, task.instructions),
      chart_(task.signal, task.region),
      newton_(task.instructions.signals) {}

bool Objective::is_care_cheap() const {
  const Signal& signal = task_.signal;
  const double rows = as_double(signal.longest() * signal.parts() * std::ssize(signal.groups()));
  return rows * square(as_double(task_.total_order() * signal.parts())) <= kCheapCare;
}

double Objective::begin(const Poles& poles, Care care) {
  care_ = care;
  trial_ = poles;
  fit_ = projection_.evaluate(trial_,
                              care == Care::kNever && is_care_cheap() ? Care::kAsNeeded : care);
  accept();
  return cost();
}

void Objective::accept() {
  const Poles& poles = fit_.cost < kInfinity ? projection_.clustering().poles() : trial_;
  iterate_.reserve(slots_of(poles));
  iterate_ = poles;
  iterate_fit_ = fit_;
  iterate_is_careful_ = projection_.is_careful();
  is_at_iterate_ = true;
  has_derivatives_ = false;
}

Projection& Objective::projection() {
  if (!is_at_iterate_) {
    trial_ = iterate_;
    fit_ = projection_.evaluate(trial_, iterate_is_careful_ ? Care::kAlways : Care::kAsNeeded);
    accept();
  }
  return projection_;
}

const Derivatives* Objective::derivatives() {
  Basis& basis = projection().basis();
  if (!has_derivatives_) has_derivatives_ = cost() < kInfinity && basis.derive(derivatives_);
  return has_derivatives_ ? &derivatives_ : nullptr;
}

/// The last bit of a pole turns its signal by the length of the data times the rounding unit.
double Objective::resolution() const {
  const Signal& signal = task_.signal;
  return iterate_fit_.error + square(kEpsilon * signal.duration() / 8) * signal.energy();
}

const BoundedModel* Objective::model() {
  if (derivatives() == nullptr) return nullptr;

  chart_.lay(projection_.clustering(), derivatives_, model_);
  return all_finite(model_.hessian) && all_finite(model_.gradient) ? &model_ : nullptr;
}

/// Where the careful basis is dear, a descent that does not need it yet is kept from where it
/// would.
double Objective::evaluate(const double* x) {
  chart_.poles_at(x, trial_);
  const bool is_nearly_exact =
      care_ == Care::kAsNeeded && cost() < kNearlyExact * task_.signal.energy();
  const Care care = care_ == Care::kAlways                                      ? care_
                    : iterate_is_careful_ || is_nearly_exact || is_care_cheap() ? Care::kAsNeeded
                                                                                : Care::kNever;
  fit_ = projection_.evaluate(trial_, care);
  is_at_iterate_ = false;
  const double slots = as_double(model_.gradient.size());
  own_work_ += cubic_work(slots) + 200 * square(slots);
  return fit_.cost;
}

}  // namespace slra::poles
