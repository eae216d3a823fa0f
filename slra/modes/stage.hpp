// A task under one model of its noise, with a workspace.
#pragma once

#include "slra/poles/coordinates.hpp"
#include "slra/search/team.hpp"

namespace slra::modes {

/// Least squares here is the maximum of the likelihood under that noise. The costs of a whitened
/// signal are not the caller's, who is not told them.
class Stage {
 public:
  /// A known run takes the place of the first start of a search.
  Stage(const poles::Task& task, NoiseModel noise, std::optional<poles::Run> known = {})
      : noise_(std::move(noise)),
        whitened_(noise_.is_plain() ? std::nullopt : std::optional(task.signal.whitened(noise_))),
        coordinates_(task.on(whitened_ ? *whitened_ : task.signal), std::move(known)),
        team_(coordinates_) {
    if (whitened_) aside_.emplace(task.monitor);
  }

  const NoiseModel& noise() const { return noise_; }
  const poles::Task& task() const { return coordinates_.task(); }
  const poles::Signal& signal() const { return task().signal; }
  Team<poles::Coordinates>& team() { return team_; }
  poles::Editor& editor() { return team_.lead().editor(); }
  poles::Objective& objective() { return team_.lead().objective(); }

  /// The fit of the amplitudes for these poles; null if there is none.
  poles::Basis* basis_at(const poles::Poles& poles) {
    if (objective().begin(poles, poles::Care::kAsNeeded) == kInfinity) return nullptr;
    return &objective().projection().basis();
  }

 private:
  NoiseModel noise_;
  std::optional<poles::Signal> whitened_;
  std::optional<Monitor::Aside> aside_;
  poles::Coordinates coordinates_;
  Team<poles::Coordinates> team_;
};

}  // namespace slra::modes
