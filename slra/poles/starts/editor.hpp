// Starts that are made by editing a set of poles: adding one where the residual asks for it,
// dropping the one that is missed least, and descending briefly in between.
#pragma once

#include "slra/linalg/random.hpp"
#include "slra/poles/starts/spectrum.hpp"

namespace slra::poles {

/// Poles at or near a minimum, with what the next edit needs to know of them.
struct Candidate {
  Poles poles;
  double cost = kInfinity;
  bool is_careful = false;  ///< Whether they need the careful basis.
  std::vector<double> losses, twin_gains;

  Care care() const { return is_careful ? Care::kAsNeeded : Care::kNever; }
};

class Editor {
 public:
  Editor(const Task& task, Objective& objective)
      : task_(task), signal_(task.signal), objective_(objective), spectrum_(task) {}

  /// The task's fixed poles with any others, such as a subspace's, moved into the region and then
  /// grown or pruned to the task's order.
  Candidate completed(const Poles& poles);

  /// So many iterations, or fewer if the cost cannot get below `goal` in them. A candidate that has
  /// not got there has only its poles and its cost.
  Candidate descend(const Poles& poles, Index iterations, Care care, double goal = kInfinity);

  /// Grows or prunes to so many poles beside the fixed ones. With `random`, this and the next do
  /// not always take the best choice.
  Candidate resized(Candidate candidate, Index order, Random* random = nullptr);

  /// Adds up to `room` poles, or a pair as two of them. By a batch, as always among many poles, it
  /// takes several twins at once, and lower peaks.
  Candidate grown(const Candidate& candidate, Index room, Random* random = nullptr,
                  bool by_batch = false);

  /// Tries some random exchanges of poles in turn, and keeps each that gains. If none does, the
  /// result is the one that came nearest, which may yet win a race.
  Candidate improved(const Poles& poles, Care care, Index moves, Random& random);

  /// Moves poles to their aliases for as long as that gains. Each alias is a local minimum, and the
  /// residual of a wrong one shows no peak.
  Candidate hopped(Candidate candidate);
  bool has_aliases() { return !spectrum_.aliases().empty(); }

  /// The residual's peaks, highest first.
  std::vector<Peak> peaks(const Candidate& candidate, Index count);
  bool leaves_white_noise(const Candidate& candidate);

  double work() const { return objective_.work() + spectrum_.work(); }

 private:
  Index order_of(const Pole& pole) const { return pole.slots() / signal_.parts(); }
  Index free_order(const Candidate& candidate) const {
    return signal_.order_of(candidate.poles) - signal_.order_of(task_.fixed);
  }
  Pole in_region(Pole pole) const;
  Poles admitted(Poles poles) const;
  void split(Poles& poles, Index k, Random* random) const;
  void append_spares(std::vector<Peak>& peaks, const Candidate& candidate, Index room) const;
  bool is_near(const Pole& pole, std::span<const Pole> others) const;
  Poles with_batch(const Candidate& candidate, std::vector<Peak> peaks, Index room,
                   Random* random) const;
  Poles without_batch(const Candidate& candidate, Index excess) const;
  Candidate exchanged(const Candidate& candidate, Index batch, Random* random);
  Candidate pruned(const Candidate& candidate, Index excess, Random* random);
  Poles extended(const Candidate& parent, std::vector<Peak>& peaks, Random& random) const;

  const Task& task_;
  const Signal& signal_;
  Objective& objective_;
  Spectrum spectrum_;
};

}  // namespace slra::poles
