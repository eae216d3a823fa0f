#include "slra/modes/trend.hpp"

#include "slra/poles/conclusion.hpp"

namespace slra::modes {

using poles::Signal;

/// Each further one loses digits, so the spacing grows with their number.
Poles stand_ins_for_trend(Index count, const Signal& signal) {
  const double spacing =
      std::min(3.0, 0.01 * square(as_double(count - 1)) * as_double(count)) / signal.extent();
  Poles poles;
  for (Index k = 0; k < count; ++k) {
    const double angle = spacing * (as_double(k) - as_double(count - 1) / 2);
    if (signal.is_complex() || angle >= 0) {
      poles.push_back({{0, angle}, !signal.is_complex() && angle == 0, true});
    }
  }
  return poles;
}

template <class T>
Buffer<T> trend_of(const Recording<T>& record, const Options& options, Monitor& monitor) {
  if (record.trend_poles == 0) return {};
  const Monitor::Aside aside(monitor);
  const Signal signal(record.problem, record.times);
  const Poles poles(record.fixed.begin(), record.fixed.begin() + record.trend_poles);
  const poles::Task task{
      signal, 0, poles, {}, kPi, options, instruction_set(options.instruction_set), monitor, 0};
  poles::Coordinates coordinates(task);
  Team<poles::Coordinates> team(coordinates);
  Buffer<T> trend(record.problem.parameters());
  const poles::Conclusion found =
      conclude(team, finished(team, poles::given_run({})), reinterpret_cast<double*>(trend.data()));
  return found.cost < kInfinity ? trend : Buffer<T>();
}

SLRA_FOR_BOTH_SCALARS(trend_of);

}  // namespace slra::modes
