// Pole coordinates, as the search sees them.
#pragma once

#include <optional>

#include "slra/poles/runner.hpp"
#include "slra/search/race.hpp"

namespace slra::poles {

/// The local model is dense, and a search among so many poles already takes minutes.
inline constexpr Index kMostPoles = 1000;

/// The workspace of one thread.
double pole_workspace_bytes(double samples, double slots);

class Coordinates : public CoordinatesBase<Task> {
 public:
  using Run = poles::Run;
  using Worker = Runner;

  /// A known run, which growth has made, takes the place of the first start.
  explicit Coordinates(const Task& task, std::optional<Run> known = {});

  std::vector<Run> first_starts();
  std::vector<Run> further_starts(Team<Coordinates>& team, Run& first);
  std::vector<Run> offspring(Team<Coordinates>& team, const std::vector<Run>& minima, Index tried);
  bool explains_all(Worker& worker, const Run& run) const;

 private:
  bool suits_subspace() const;
  std::vector<Run> fitted_vectors() const;
  std::optional<Poles> leading_part_poles() const;
  std::optional<Poles> tempered_poles() const;
  std::optional<Poles> minimum_of(const Signal& signal, const std::optional<Poles>& start,
                                  bool may_temper) const;

  std::optional<Run> known_;
  bool is_tempered_ = false;
  bool has_tried_subspace_ = false;
  bool has_tried_growth_ = false;
  double tested_cost_ = kInfinity;  ///< Of the last minimum that did not explain all.
};

/// A run from these poles, after the fixed ones are added and the order is made right.
inline Run given_run(Poles poles) {
  return {"given", [poles = std::move(poles)](Editor& editor) { return editor.completed(poles); }};
}

/// The same for a start of our own, whose poles also try their aliases.
inline Run run_from(const char* name, Poles poles) {
  return {name, [poles = std::move(poles)](Editor& editor) {
            return editor.hopped(editor.completed(poles));
          }};
}

}  // namespace slra::poles
