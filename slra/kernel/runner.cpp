#include "slra/kernel/runner.hpp"

#include <utility>

#include "slra/optimize/gsl_methods.hpp"

namespace slra {
namespace {

constexpr int kReweightings = 8;
/// Methods that converge linearly are as far from the minimum as their last gain is large.
constexpr double kLinearMethodFactor = 1e-2;

GslMethod gsl_method(std::string_view method) {
  constexpr std::array<std::pair<std::string_view, GslMethod>, 12> kLetters{{
      {"l", GslMethod::kLevenberg},
      {"ll", GslMethod::kLevenberg},
      {"ls", GslMethod::kMore},
      {"q", GslMethod::kBfgs},
      {"qb", GslMethod::kBfgs},
      {"q2", GslMethod::kBfgs2},
      {"qp", GslMethod::kPolakRibiere},
      {"qf", GslMethod::kFletcherReeves},
      {"n", GslMethod::kSimplex},
      {"nn", GslMethod::kSimplex},
      {"n2", GslMethod::kSimplex2},
      {"nr", GslMethod::kRandomSimplex},
  }};
  return std::find_if(kLetters.begin(), kLetters.end(),
                      [&](const auto& entry) { return entry.first == method; })
      ->second;
}

}  // namespace

template <class T>
Runner<T>::Runner(const Task<T>& task)
    : task_(task),
      projection_(task.problem, task.machine),
      objective_(task.problem, task.space, projection_),
      trust_region_(as_double(task.problem.equations())) {}

template <class T>
void Runner<T>::advance(KernelRun<T>& run, Index iterations, double tolerance) {
  const Options& options = task_.options;
  const bool is_new = std::exchange(run.is_new, false);
  if (run.point.empty()) return;
  const Fit fit =
      objective_.begin(run.point, [&] { return after_step(run) && run.iterations < iterations; });
  if (fit.cost == kInfinity) return;
  if (is_new) {
    if (run.is_reweighted) objective_.reweight(kReweightings);
    record(run);
  }
  run.cost = objective_.cost();
  run.ending = Ending::kUnfinished;
  run.tolerance = tolerance;
  if (run.iterations < iterations && !task_.monitor.poll()) {
    if (options.epsabs > 0 || options.epsrel > 0) {
      last_kernel_ = StandardChart<T>(task_.problem, task_.space).kernel_at(objective_.point());
    }
    run.note(optimize(run, tolerance));
  }
  run.has_moved =
      run.has_moved || !std::equal(run.point.begin(), run.point.end(), objective_.point().begin());
  run.point = objective_.point();
  run.cost = objective_.cost();
  run.path = objective_.path();
  if (run.has_rivals && !run.has_joined && iterations > 0) measure_blur(run);
