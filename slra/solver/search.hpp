// The search for the best minimum: many starts run briefly, and only the promising ones finish.
#pragma once

#include "slra/solver/team.hpp"

namespace slra {

/// The best minimum from these starts.
template <class T>
Run<T> best_of(Team<T>& team, std::vector<Start<T>> starts);

/// The best minimum that the effort of the option `starts` finds with no start given.
template <class T>
Run<T> search(Team<T>& team);

}  // namespace slra
