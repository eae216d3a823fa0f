#include "slra/modes/response/twins.hpp"

#include "slra/modes/stage.hpp"

namespace slra::modes {
namespace {

/// Two lightly damped poles share a peak if they are within its half width; or if they are only a
/// few samples apart, and no farther than a frequency drifts.
bool share_a_peak(Complex a, Complex b, const poles::Signal& signal) {
  constexpr double kSharp = 0.02;  // A damping ratio.
  constexpr double kDrift = 0.002;
  constexpr double kFewSamples = 8;
  const Complex mean = (a + b) / 2.0;
  const double reach = std::max(
      std::abs(mean.real()), std::min(kDrift * mean.imag(), kFewSamples * signal.width_at(mean)));
  return std::abs(mean.real()) < kSharp * mean.imag() && std::abs(a.imag() - b.imag()) < reach;
}

}  // namespace

bool merge_twins(const poles::Task& task, Choice& choice) {
  constexpr Index kSettling = 30;
  Stage stage(task, {});
  poles::Poles poles = choice.run.poles;
  for (bool has_merged = false;; has_merged = true) {
    poles = stage.editor().descend(poles, kSettling, poles::Care::kAsNeeded).poles;
    poles::Poles kept;
    for (const poles::Pole& pole : poles) {
      const auto twin = std::find_if(kept.begin(), kept.end(), [&](const poles::Pole& other) {
        return share_a_peak(pole.exponent, other.exponent, task.signal);
      });
      if (twin == kept.end()) {
        kept.push_back(pole);
      } else {
        twin->exponent = (twin->exponent + pole.exponent) / 2.0;
      }
    }
    if (has_merged) choice.take(poles, task.signal);
    if (kept.size() == poles.size() || task.monitor.poll()) return has_merged;
    poles = std::move(kept);
  }
}

}  // namespace slra::modes
