#include "slra/modes/response/twins.hpp"

#include "slra/modes/residual.hpp"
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

/// The poles around which the residual is far larger than it mostly is.
poles::Poles troubled(const poles::Poles& poles, const std::vector<double>& squares,
                      const poles::Signal& signal) {
  constexpr double kWidths = 3;
  constexpr double kFarLarger = 6;
  std::vector<double> sorted = squares;
  std::erase(sorted, 0.0);
  if (sorted.empty()) return {};
  std::nth_element(sorted.begin(), sorted.begin() + std::ssize(sorted) / 2, sorted.end());
  poles::Poles found;
  for (const poles::Pole& pole : poles) {
    const double reach = kWidths * signal.width_at(pole.exponent);
    double excess = 0;
    for (Index i = 0; i < std::ssize(squares); ++i) {
      if (std::abs(signal.spectral()->frequencies[i] - pole.exponent.imag()) <= reach)
        excess += squares[i] - kFarLarger * sorted[sorted.size() / 2];
    }
    if (excess > 0) found.push_back(pole);
  }
  return found;
}

}  // namespace

bool merge_twins(const poles::Task& task, Choice& choice) {
  constexpr Index kSettling = 30;
  const poles::Signal& signal = task.signal;
  Stage stage(task, {});
  poles::Poles poles =
      stage.editor().descend(choice.run.poles, kSettling, poles::Care::kAsNeeded).poles;
  poles::Basis* basis = stage.basis_at(poles);
  if (basis == nullptr) return false;
  const poles::Poles peaks = troubled(poles, Residual(signal, signal, *basis).squares(), signal);
  for (bool has_merged = false;; has_merged = true) {
    poles::Poles kept;
    for (const poles::Pole& pole : poles) {
      const auto is_twin = [&](const poles::Pole& other) {
        return share_a_peak(pole.exponent, other.exponent, signal);
      };
      const auto twin = std::find_if(kept.begin(), kept.end(), is_twin);
      if (twin == kept.end() || std::none_of(peaks.begin(), peaks.end(), is_twin)) {
        kept.push_back(pole);
      } else {
        twin->exponent = (twin->exponent + pole.exponent) / 2.0;
      }
    }
    if (kept.size() == poles.size() || task.monitor.poll()) return has_merged;
    poles = stage.editor().descend(kept, kSettling, poles::Care::kAsNeeded).poles;
    choice.take(poles, signal);
  }
}

}  // namespace slra::modes
