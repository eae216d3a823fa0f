// Pole coordinates, as the search sees them.
#pragma once

#include <optional>

#include "slra/poles/runner.hpp"
#include "slra/poles/starts/subspace.hpp"
#include "slra/search/race.hpp"

namespace slra {

/// The local model is dense, and a search among so many poles already takes minutes.
inline constexpr Index kMostPoles = 1000;

/// The workspace of one thread.
double pole_workspace_bytes(double samples, double slots);

class PoleCoordinates {
 public:
  using Run = PoleRun;
  using Worker = PoleRunner;

  /// A known run, which growth has made, takes the place of the first start.
  explicit PoleCoordinates(const PoleTask& task, std::optional<Run> known = {});

  const PoleTask& task() const { return task_; }
  const Options& options() const { return task_.options; }
  Monitor& monitor() const { return task_.monitor; }
  const Effort& effort() const { return effort_; }

  void prepare(Run& /*run*/) const {}
  double standing(const Run& run) const { return run.cost; }
  bool is_spurious(const Run& /*run*/) const { return false; }

  std::vector<Run> first_starts();
  std::vector<Run> further_starts(Team<PoleCoordinates>& team, Run& first);
  std::vector<Run> offspring(Team<PoleCoordinates>& team, const std::vector<Run>& minima,
                             Index tried);
  bool explains_all(Worker& worker, const Run& run) const;

 private:
  bool suits_subspace() const;
  std::optional<Poles> leading_part_poles() const;
  std::optional<Poles> tempered_poles() const;
  std::optional<Poles> minimum_of(const Signal& signal, const std::optional<Poles>& start,
                                  bool may_temper) const;
  const Subspace& subspace();

  const PoleTask& task_;
  std::optional<Run> known_;
  Effort effort_;
  std::optional<Subspace> subspace_;
  bool is_tempered_ = false;
  bool has_tried_subspace_ = false;
  bool has_tried_growth_ = false;
  double tested_cost_ = kInfinity;  ///< Of the last minimum that did not explain all.
};

using PoleTeam = Team<PoleCoordinates>;

/// A run from these poles, after the fixed ones are added and the order is made right. Unless
/// they are the caller's own start, they also try their aliases.
inline PoleRun run_from(const char* name, Poles poles) {
  return {name, [name, poles = std::move(poles)](Editor& editor) {
            Draft draft = editor.completed(poles);
            return std::string_view(name) == "given" ? draft : editor.hopped(std::move(draft));
          }};
}

}  // namespace slra
