#include "slra/poles/starts/editor.hpp"

#include "slra/optimize/descent.hpp"

namespace slra::poles {
namespace {

/// After an edit the other poles need about this many iterations to make room.
constexpr Index kSettling = 3;
/// A move has so many to beat its parent. It is given up when it would not at twice its last pace.
constexpr Index kTrial = 12;
constexpr double kHope = 2;
/// A candidate need only be good enough to edit further.
constexpr double kCandidateTolerance = 1e-4;
/// Growth adds at once the peaks above this share of the highest, as side lobes never are.
constexpr double kCompanionShare = 0.3;
/// But the last few places are filled one at a time, since twins may deserve them.
constexpr Index kLastPlaces = 4;
/// A move chooses among so many peaks. Gains and losses are good to about a neper, which is then
/// the spread of the random factors on them.
constexpr Index kPeaksOfMove = 12;
constexpr double kChance = 1;

/// Among so many poles an iteration is dear, and most pairs of them are far apart. So edits come in
/// batches there, and a move exchanges this share of the poles.
constexpr Index kManyPoles = 64;
constexpr Index kPolesPerExchange = 12;

bool are_many(const Poles& poles) { return std::ssize(poles) >= kManyPoles; }

double chance(Random* random) { return random ? std::exp(kChance * random->normal()) : 1; }

}  // namespace

Pole Editor::in_region(Pole pole) const {
  double rate = pole.exponent.real();
  if (rate > task_.region.ceiling) rate = task_.region.ceiling > 0 ? task_.region.ceiling : -rate;
  rate = task_.region.is_undamped ? 0 : std::max(rate, task_.region.floor);
  const double gap = signal_.gap_at(rate > 0);
  if (std::abs(rate) * gap > kMostGrowthInGap / 2) {
    rate = std::copysign(kMostGrowthInGap / 2 / gap, rate);
  }
  double angle = !task_.region.oscillates ? 0 : pole.exponent.imag();
  if (signal_.is_even() && std::abs(angle) > kPi) angle = std::remainder(angle, 2 * kPi);
  if (!signal_.is_complex()) angle = std::abs(angle);
  if (pole.is_real && angle > task_.region.top) angle = 0;
  if (!pole.is_real) angle = std::clamp(angle, task_.region.bottom, task_.region.top);
  pole.exponent = {rate, angle};
  pole.is_real = pole.is_real || (!task_.region.oscillates && !signal_.is_complex());
  return pole;
}

Poles Editor::admitted(Poles poles) const {
  for (const Pole& fixed : task_.fixed) {  // Each takes the place of the pole that stood for it.
    const auto distance = [&](const Pole& pole) {
      return std::abs(pole.exponent - fixed.exponent);
    };
    const auto nearest = std::min_element(
        poles.begin(), poles.end(), [&](auto& a, auto& b) { return distance(a) < distance(b); });
    if (nearest != poles.end() && distance(*nearest) < signal_.width_at(fixed.exponent)) {
      poles.erase(nearest);
    }
  }
  for (Pole& pole : poles) pole = in_region(pole);
  poles.insert(poles.end(), task_.fixed.begin(), task_.fixed.end());
  return poles;
}

Candidate Editor::descend(const Poles& poles, Index iterations, Care care, double goal) {
  double before = objective_.begin(poles, care);
  if (before == kInfinity) return {poles, kInfinity, false, {}, {}};
  DescentState state;
  double damping = DampedNewton::kFirstDamping;
  slra::descend(state, objective_, objective_.steps(kCandidateTolerance, damping),
                {task_.monitor, task_.options.maxiter > 0 ? iterations : 0}, [&] {
                  const double gain = std::exchange(before, state.cost) - state.cost;
                  const double left = as_double(iterations - state.iterations);
                  return state.iterations < 2 || state.cost - kHope * left * gain < goal;
                });
  if (objective_.cost() >= goal)
    return {objective_.poles(), objective_.cost(), objective_.is_careful(), {}, {}};
  const Derivatives* derivatives = objective_.derivatives();
  if (derivatives == nullptr) return {poles, kInfinity, false, {}, {}};
  return {objective_.poles(), objective_.cost(), objective_.is_careful(), derivatives->losses,
          derivatives->twin_gains};
}

std::vector<Peak> Editor::peaks(const Candidate& candidate, Index count) {
  if (objective_.begin(candidate.poles, Care::kAsNeeded) == kInfinity) return {};
  return spectrum_.peaks(objective_, count);
}

bool Editor::leaves_white_noise(const Candidate& candidate) {
  return objective_.begin(candidate.poles, Care::kAsNeeded) < kInfinity &&
         spectrum_.is_white(objective_);
}

/// A real pole becomes two real ones or a pair; any other becomes two of its kind.
void Editor::split(Poles& poles, Index k, Random* random) const {
  const Pole old = poles[k];
  const Region region = task_.region;
  const double width = signal_.width_at(old.exponent);
  Complex step = std::polar(width / 2, random ? 2 * kPi * random->uniform() : kPi / 2);
  if (region.is_undamped) step = {0, width / 2};
  if (!region.oscillates) step = width / 2;
  const bool becomes_pair = old.is_real && std::abs(step.imag()) > std::abs(step.real());
  if (old.is_real) step = becomes_pair ? Complex(0, width / 2) : width / 2;
  if (becomes_pair && !old.is_fixed) {
    poles[k] = in_region({old.exponent + step, false, false, true});
    return;
  }
  if (!old.is_fixed) poles[k] = in_region({old.exponent + step, old.is_real, false, true});
  poles.push_back(in_region({old.exponent - step, old.is_real && !becomes_pair, false, true}));
}

Candidate Editor::completed(const Poles& poles) {
  const Poles all = admitted(poles);
  if (signal_.order_of(all) == task_.total_order()) {
    const double cost = objective_.begin(all, Care::kAsNeeded);
    return {objective_.poles(), cost, objective_.is_careful(), {}, {}};
  }
  Candidate result = resized(descend(all, kSettling, Care::kAsNeeded), task_.order);
  // Batches of growth misplace some poles, which a descent would be slow to move.
  // So batches are exchanged until the same poles come back, and a batch that fails is halved.
  for (Index batch = task_.order / kPolesPerExchange;
       are_many(result.poles) && batch > 1 && result.cost < kInfinity &&
       task_.options.maxiter > 0 && !task_.monitor.poll();) {
    Candidate other = exchanged(result, batch, nullptr);
    const double gain = 1 - other.cost / result.cost;
    if (gain > 0) result = std::move(other);
    if (std::abs(gain) < 2 * kCandidateTolerance || result.cost <= exact_cost(signal_)) break;
    if (!(gain > kNotableGain)) batch /= 2;
  }
  return result;
}

/// Adds a batch of poles, and drops as many.
Candidate Editor::exchanged(const Candidate& candidate, Index batch, Random* random) {
  return resized(grown(candidate, batch, random), task_.order, random);
}

/// Poles for when the residual has no usable peak, as when it is zero: more than the candidate has,
/// so that some stand apart from all of its own.
void Editor::append_spares(std::vector<Peak>& peaks, const Candidate& candidate, Index room) const {
  const Index count = slots_of(candidate.poles) + 2;
  for (Index k = 0; k < count; ++k) {
    const double share = (as_double(k) + 0.5) / as_double(count);
    Pole wave{{0, task_.highest_frequency * share}};
    Pole decay{-std::pow(signal_.duration(), -share), !signal_.is_complex()};
    if (const Spectral* spectral = signal_.spectral()) {
      const auto place = static_cast<Index>(share * as_double(std::ssize(spectral->frequencies)));
      const Complex s(0, spectral->frequencies[place]);
      wave.exponent = s - signal_.width_at(s);
      decay.exponent = -std::abs(wave.exponent);
    }
    const bool oscillates = task_.region.oscillates && order_of(wave) <= room;
    peaks.push_back({in_region(oscillates ? wave : decay), 0});
  }
}

/// Whether an edit at a pole would disturb one at any of these.
bool Editor::is_near(const Pole& pole, std::span<const Pole> others) const {
  return std::any_of(others.begin(), others.end(), [&](const Pole& other) {
    const double widths = signal_.width_at(other.exponent) + signal_.width_at(pole.exponent);
    return std::abs(other.exponent.imag() - pole.exponent.imag()) < 2 * widths;
  });
}

/// The best twins and peaks that stand well apart. Some room is left for those that only show then.
Poles Editor::with_batch(const Candidate& candidate, std::vector<Peak> peaks, Index room,
                         Random* random) const {
  constexpr double kLeastShare = 0.05;
  const Index peak_count = std::ssize(peaks);
  for (Index k = 0; k < std::ssize(candidate.poles); ++k)
    peaks.push_back({candidate.poles[k],
                     candidate.poles[k].is_fixed ? 0 : candidate.twin_gains[k] * chance(random)});
  std::vector<Index> order(peaks.size());
  std::iota(order.begin(), order.end(), 0);
  std::stable_sort(order.begin(), order.end(),
                   [&](Index a, Index b) { return peaks[a].gain > peaks[b].gain; });
  Poles poles = candidate.poles;
  Poles taken;
  room -= random ? 0 : room / 4;
  for (const Index k : order) {
    const Pole& pole = peaks[k].pole;
    if (!(peaks[k].gain > kLeastShare * peaks[order[0]].gain) || order_of(pole) > room ||
        is_near(pole, taken))
      continue;
    room -= order_of(pole);
    taken.push_back(pole);
    if (k < peak_count) {
      poles.push_back(pole);
    } else {
      split(poles, k - peak_count, random);
    }
  }
  return poles;
}

Candidate Editor::grown(const Candidate& candidate, Index room, Random* random, bool by_batch) {
  const Index count = std::min(2 * room, std::ssize(candidate.poles));
  std::vector<Peak> found = peaks(candidate, std::max(kPeaksOfMove, count));
  std::erase_if(found, [&](const Peak& peak) { return order_of(peak.pole) > room; });
  for (Peak& peak : found) peak.gain *= chance(random);
  std::stable_sort(found.begin(), found.end(), [](auto& a, auto& b) { return a.gain > b.gain; });
  const double highest = found.empty() ? 0 : found[0].gain;

  // 1. A twin, or the highest peak and those that stand well apart from it.
  Poles poles = candidate.poles;
  Index twin = -1;
  double twins_gain = highest;
  for (Index k = 0; k < std::ssize(poles); ++k) {
    const double gain = candidate.twin_gains[k] * chance(random);
    const Index needed = poles[k].is_fixed ? 2 / signal_.parts() : order_of(poles[k]);
    if (gain <= twins_gain || needed > room) continue;
    twin = k;
    twins_gain = gain;
  }
  if (twin >= 0) split(poles, twin, random);
  const Index first_new = std::ssize(poles);
  for (Index left = twin >= 0 ? 0 : room; const Peak& peak : found) {
    if (peak.gain < kCompanionShare * highest || order_of(peak.pole) > left ||
        is_near(peak.pole, std::span(poles).subspan(first_new))) {
      continue;
    }
    poles.push_back(peak.pole);
    left = left > kLastPlaces ? left - order_of(peak.pole) : 0;
  }
  if (by_batch || are_many(candidate.poles)) poles = with_batch(candidate, found, room, random);
  Candidate result;
  if (slots_of(poles) > slots_of(candidate.poles))
    result = descend(poles, kSettling, candidate.care());

  // 2. Where the quick basis cannot tell those from the old poles, the first peak that it can.
  if (result.cost == kInfinity) append_spares(found, candidate, room);
  for (const Care care : {candidate.care(), Care::kAsNeeded}) {
    for (auto peak = found.begin(); result.cost == kInfinity && peak != found.end(); ++peak) {
      poles = candidate.poles;
      poles.push_back(peak->pole);
      result = descend(poles, kSettling, care);
    }
    if (random) break;
  }
  return result;
}

/// Without the poles that are missed least, but for those whose loss the loss of a neighbour would
/// raise.
Poles Editor::without_batch(const Candidate& candidate, Index excess) const {
  std::vector<Index> order;
  for (Index k = 0; k < std::ssize(candidate.poles); ++k) {
    if (!candidate.poles[k].is_fixed) order.push_back(k);
  }
  const auto loss = [&](Index k) {
    return candidate.losses[k] / as_double(order_of(candidate.poles[k]));
  };
  std::stable_sort(order.begin(), order.end(), [&](Index a, Index b) { return loss(a) < loss(b); });
  Poles kept = task_.fixed;
  Poles dropped;
  for (Index places = excess; const Index k : order) {
    const Pole& pole = candidate.poles[k];
    const bool goes = order_of(pole) <= places && !is_near(pole, dropped);
    places -= order_of(pole);
    (goes ? dropped : kept).push_back(pole);
  }
  return kept;
}

/// Drops the pole that is missed least for each place that it frees. Those just added go last.
Candidate Editor::pruned(const Candidate& candidate, Index excess, Random* random) {
  // Dropping a pair for one place leaves room for a real pole, which seldom makes up for half.
  constexpr double kOvershootShare = 0.8;
  if (are_many(candidate.poles)) {
    const Poles poles = without_batch(candidate, excess);
    if (poles.size() < candidate.poles.size())
      return descend(poles, kSettling - 1, candidate.care());
  }
  Index best = -1;
  std::pair least{true, kInfinity};
  for (Index k = 0; k < std::ssize(candidate.poles); ++k) {
    const Pole& pole = candidate.poles[k];
    const double share = order_of(pole) > excess ? kOvershootShare : 1 / as_double(order_of(pole));
    const std::pair rating{pole.is_new, share * candidate.losses[k] * chance(random)};
    if (pole.is_fixed || (best >= 0 && !(rating < least))) continue;
    best = k;
    least = rating;
  }
  if (best < 0) return candidate;
  Poles poles = candidate.poles;
  poles.erase(poles.begin() + best);
  return descend(poles, order_of(candidate.poles[best]) == excess ? 0 : kSettling - 1,
                 candidate.care());
}

Candidate Editor::resized(Candidate candidate, Index order, Random* random) {
  while (candidate.cost < kInfinity && free_order(candidate) > order) {
    candidate = pruned(candidate, free_order(candidate) - order, random);
  }
  while (candidate.cost < kInfinity && free_order(candidate) < order) {
    candidate = grown(candidate, order - free_order(candidate), random);
  }
  for (Pole& pole : candidate.poles) pole.is_new = false;
  return candidate;
}

/// Adds a twin or a peak. A peak that is taken is made less likely to be taken again.
Poles Editor::extended(const Candidate& parent, std::vector<Peak>& peaks, Random& random) const {
  constexpr double kFatigue = 0.25;
  Poles poles = parent.poles;
  std::vector<double> gains = parent.twin_gains;  // Those of the peaks follow.
  for (const Peak& peak : peaks) gains.push_back(peak.gain);
  for (double& gain : gains) gain = gain > 0 ? gain * chance(&random) : 0;
  const Index chosen = std::max_element(gains.begin(), gains.end()) - gains.begin();
  if (chosen < std::ssize(poles)) {
    split(poles, chosen, &random);
    return poles;
  }
  Peak& peak = peaks[chosen - std::ssize(poles)];
  poles.emplace_back(peak.pole).is_new = true;
  peak.gain *= kFatigue;
  return poles;
}

Candidate Editor::improved(const Poles& poles, Care care, Index moves, Random& random) {
  Candidate parent = descend(poles, 0, care);
  Candidate runner_up;
  bool has_gained = false;
  std::vector<Peak> found;
  for (; moves > 0 && parent.cost < kInfinity && !task_.monitor.poll(); --moves) {
    const bool is_batch = are_many(parent.poles);
    if (found.empty() && !is_batch) found = peaks(parent, kPeaksOfMove);
    Candidate child =
        is_batch ? exchanged(parent, 2 + random.below(task_.order / kPolesPerExchange), &random)
                 : resized(descend(extended(parent, found, random), kSettling, parent.care()),
                           task_.order, &random);
    if (child.cost < kInfinity) child = descend(child.poles, kTrial, parent.care(), parent.cost);
    if (child.cost < parent.cost * (1 - kCandidateTolerance)) {
      parent = std::move(child);
      has_gained = true;
      found.clear();
    } else if (child.cost < runner_up.cost && child.cost > parent.cost * (1 + kNotableGain)) {
      runner_up = std::move(child);
    }
  }
  return has_gained ? hopped(std::move(parent)) : runner_up;
}

Candidate Editor::hopped(Candidate candidate) {
  const std::vector<double>& aliases = spectrum_.aliases();
  if (aliases.empty() || candidate.cost == kInfinity || task_.options.maxiter == 0)
    return candidate;
  candidate = descend(candidate.poles, kTrial, candidate.care());
  for (Index k = 0, unmoved = 0; unmoved < std::ssize(candidate.poles) && !task_.monitor.poll();
       ++k, ++unmoved) {
    for (Index hop = 0; hop < 2 * std::ssize(aliases) && candidate.cost < kInfinity; ++hop) {
      Poles poles = candidate.poles;
      Pole& pole = poles[k % std::ssize(poles)];
      if (pole.is_fixed || pole.is_real) break;
      pole.exponent += Complex(0, (hop % 2 == 0 ? 1 : -1) * aliases[hop / 2]);
      pole = in_region(pole);
      const double goal = candidate.cost * (1 - kCandidateTolerance);
      Candidate other = descend(poles, kSettling, candidate.care(), goal);
      if (!(other.cost < goal)) continue;
      candidate = std::move(other);
      unmoved = -1;
    }
  }
  return candidate;
}

}  // namespace slra::poles
