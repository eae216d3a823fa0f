#include "slra/agcd/roots/structures.hpp"

#include "slra/agcd/scaled_tuple.hpp"

namespace slra::agcd {
namespace {

/// Newton's method starts near a simple root of a derivative, and needs few steps.
constexpr int kCentringSteps = 4;
/// A cluster's mean is near enough to its centre to come within this factor of the tolerance.
constexpr double kMeanAllowance = 100;

template <class T>
Polynomial<T> derivative(const Polynomial<T>& p) {
  Polynomial<T> result(p.begin() + 1, p.end());
  for (Index j = 0; j < std::ssize(result); ++j) result[j] *= as_double(j + 1);
  return result;
}

/// A polynomial, and how far each coefficient moves at the distance one.
template <class T>
class Movable {
 public:
  Movable(const Tuple<T>& single, const InstructionSet& set)
      : p_(single.polynomials[0]), set_(set) {
    for (const double weight : single.weights[0]) deviations_.push_back(1 / std::sqrt(weight));
  }

  void differentiate() {
    p_ = derivative(p_);
    deviations_ = derivative(deviations_);
    scale_by_power_of_two(p_, -normalize_exponent(deviations_));
  }

  /// The most that each value changes at the distance one. Like `evaluate`, it reverses the
  /// polynomial outside the unit circle.
  std::vector<double> reach(const std::vector<Complex>& points) const {
    std::vector<double> result = squared_lengths(deviations_, points, set_);
    for (double& value : result) value = std::sqrt(value);
    return result;
  }

  /// Of simple roots.
  std::vector<double> sensitivities(const std::vector<Complex>& roots) const {
    std::vector<double> result = reach(roots);
    const Values at = evaluate<T>(p_, roots, set_);
    for (Index i = 0; i < std::ssize(roots); ++i) {
      result[i] *= std::max(1.0, abs2(roots[i])) / std::abs(at.slope[i]);
      if (std::isnan(result[i])) result[i] = kInfinity;
    }
    return result;
  }

  double distance_to_root_at(Complex z) const {
    return std::abs(evaluate<T>(p_, {z}, set_).value[0]) / reach({z})[0];
  }

  /// The same to first order, where the root may move too.
  double distance_to_share(const MultipleRoot& root) const {
    const Values at = evaluate<T>(p_, {root.value}, set_);
    const double move = root.sensitivity / std::max(1.0, abs2(root.value));
    const double distance =
        std::abs(at.value[0]) / std::hypot(reach({root.value})[0], move * std::abs(at.slope[0]));
    return std::isnan(distance) ? 0 : distance;
  }

  Complex root_near(Complex z) const {
    for (int i = 0; i < kCentringSteps; ++i) {
      const Values at = evaluate<T>(p_, {z}, set_);
      const Complex step = at.value[0] / at.slope[0];
      const Complex next = abs2(z) > 1 ? reciprocal(inside(z) - step) : z - step;
      if (is_finite(next)) z = next;
    }
    return z;
  }

 private:
  Polynomial<T> p_;
  std::vector<double> deviations_;
  const InstructionSet& set_;
};

/// The members as one root: a real one if `is_real`, which their conjugates then join.
template <class T>
RootCluster as_cluster(const Movable<T>& p, const RootList& roots,
                       const std::vector<Index>& members, bool is_real, double tolerance) {
  RootCluster cluster{{0, 0}, members, kInfinity};
  MultipleRoot& centre = cluster.centre;
  for (const Index i : members) {
    const Complex z = roots[i].value;
    if (!kIsComplex<T> && !is_real && z.imag() == 0) return cluster;
    const Index copies = is_real ? multiplicity<T>(z) : 1;
    centre.value += as_double(copies) * (is_real ? z.real() : z);
    centre.multiplicity += copies;
  }
  centre.value /= as_double(centre.multiplicity);
  if (centre.multiplicity < 2 ||
      !(p.distance_to_root_at(centre.value) <= kMeanAllowance * tolerance)) {
    return cluster;
  }
  Movable<T> last = p;
  for (Index order = 1; order < centre.multiplicity; ++order) last.differentiate();
  const Complex z = last.root_near(centre.value);
  if (!kIsComplex<T> && !is_real && !(z.imag() > 0)) return cluster;
  centre.value = is_real ? z.real() : z;
  centre.sensitivity = last.sensitivities({centre.value})[0];
  cluster.distance = 0;
  Movable<T> each = p;
  for (Index order = 0; order < centre.multiplicity && cluster.distance <= tolerance; ++order) {
    cluster.distance = std::max(each.distance_to_root_at(centre.value), cluster.distance);
    each.differentiate();
  }
  return cluster;
}

/// The members in the order in which Prim's algorithm joins them to a shortest spanning tree, and
/// the length of each link. Every cluster of single linkage is a run of that order.
std::vector<double> sort_by_linkage(const RootList& roots, std::vector<Index>& members) {
  std::vector<double> links(members.size(), kInfinity);
  for (Index i = 0; i < std::ssize(members); ++i) {
    const Index next = std::min_element(links.begin() + i, links.end()) - links.begin();
    std::swap(members[i], members[next]);
    std::swap(links[i], links[next]);
    for (Index j = i + 1; j < std::ssize(members); ++j) {
      links[j] = std::min(links[j], abs2(roots[members[j]].value - roots[members[i]].value));
    }
  }
  return links;
}

/// A root lies apart from itself only if it stands for a pair.
template <class T>
double separation(const RootList& roots, Index i, Index j) {
  if (i != j) return std::abs(roots[i].value - roots[j].value);
  return multiplicity<T>(roots[i].value) == 2 ? 2 * roots[i].value.imag() : kInfinity;
}

/// Two simple roots approach each other like a square root, and so meet at half the distance that
/// their first speeds would need.
template <class T>
Meeting meeting_of(const RootList& roots, Index i, Index j) {
  const double apart = separation<T>(roots, i, j);
  if (apart == kInfinity) return {kInfinity, i, j};
  return {apart / (2 * (roots[i].sensitivity + roots[j].sensitivity)), i, j};
}

}  // namespace

template <class T>
RootList simple_roots(const Tuple<T>& single, const std::vector<Complex>& values,
                      const InstructionSet& set) {
  const std::vector<double> sensitivities = Movable<T>(single, set).sensitivities(values);
  RootList roots;
  for (Index i = 0; i < std::ssize(values); ++i) roots.push_back({values[i], 1, sensitivities[i]});
  return roots;
}

template <class T>
std::vector<Meeting> nearest_meetings(const RootList& roots) {
  std::vector<Meeting> meetings(roots.size());
  for (Index i = 0; i < std::ssize(roots); ++i) {
    for (Index j = 0; j < std::ssize(roots); ++j) {
      const Meeting meeting = meeting_of<T>(roots, i, j);
      if (meeting.distance < meetings[i].distance) meetings[i] = meeting;
    }
  }
  return meetings;
}

template <class T>
Meeting meeting_with_neighbour(const RootList& roots, Index i) {
  Index closest = i;
  for (Index j = 0; j < std::ssize(roots); ++j) {
    if (separation<T>(roots, i, j) < separation<T>(roots, i, closest)) closest = j;
  }
  return meeting_of<T>(roots, i, closest);
}

template <class T>
RootList joined(RootList roots, const Meeting& meeting) {
  const MultipleRoot a = roots[meeting.first];
  const MultipleRoot b = roots[meeting.second];
  if (meeting.first == meeting.second) {
    roots[meeting.first] = {a.value.real(), 2 * a.multiplicity};
    return roots;
  }
  const bool is_real = !kIsComplex<T> && (a.value.imag() == 0 || b.value.imag() == 0);
  const Index of_a = a.multiplicity * (is_real ? multiplicity<T>(a.value) : 1);
  const Index of_b = b.multiplicity * (is_real ? multiplicity<T>(b.value) : 1);
  const Complex mean =
      (as_double(of_a) * a.value + as_double(of_b) * b.value) / as_double(of_a + of_b);
  roots[meeting.first] = {is_real ? mean.real() : mean, of_a + of_b};
  roots.erase(roots.begin() + meeting.second);
  return roots;
}

template <class T>
std::vector<RootCluster> find_clusters(const Tuple<T>& single, const RootList& roots,
                                       const std::vector<Index>& crowded, double tolerance,
                                       const InstructionSet& set) {
  const Movable<T> p(single, set);
  std::vector<Index> order = crowded;
  const std::vector<double> links = sort_by_linkage(roots, order);
  std::vector<RootCluster> clusters;
  std::vector<std::pair<Index, Index>> runs{{0, std::ssize(order)}};
  while (!runs.empty() && !order.empty()) {
    const auto [first, last] = runs.back();
    runs.pop_back();
    const std::vector<Index> members(order.begin() + first, order.begin() + last);
    RootCluster cluster = as_cluster(p, roots, members, !kIsComplex<T>, tolerance);
    if (!kIsComplex<T> && !(cluster.distance <= tolerance)) {
      cluster = as_cluster(p, roots, members, false, tolerance);
    }
    if (cluster.distance <= tolerance && cluster.distance < kInfinity) {
      clusters.push_back(std::move(cluster));
    } else if (last - first > 1) {
      const Index cut =
          std::max_element(links.begin() + first + 1, links.begin() + last) - links.begin();
      runs.insert(runs.end(), {{first, cut}, {cut, last}});
    }
  }
  return clusters;
}

template <class T>
std::vector<double> distances_to_share(const Tuple<T>& single, const MultipleRoot& root,
                                       double enough, const InstructionSet& set) {
  Movable<T> p(single, set);
  std::vector<double> distances{p.distance_to_share(root)};
  while (distances.back() <= enough && std::ssize(distances) <= single.degree(0)) {
    p.differentiate();
    distances.push_back(std::max(distances.back(), p.distance_to_share(root)));
  }
  return distances;
}

template <class T>
Tuple<T> with_derivative(const Tuple<T>& single) {
  Tuple<T> pair = single;
  pair.polynomials.push_back(derivative(single.polynomials[0]));
  std::vector<double>& weights = pair.weights.emplace_back();
  for (Index j = 1; j <= single.degree(0); ++j) {
    weights.push_back(single.weights[0][j] / square(as_double(j)));
  }
  return pair;
}

template <class T>
RootList from_residues(const Polynomial<T>& v, const Polynomial<T>& w, Index degree,
                       const InstructionSet& set) {
  if (!all_finite(v) || v.back() == T{}) return {};
  std::vector<Complex> values = find_roots<T>(v, set);
  if (!kIsComplex<T>) values = one_of_each_pair(std::move(values));
  // Both have the same degree, and so are reversed alike.
  const Values above = evaluate<T>(w, values, set);
  const Values below = evaluate<T>(derivative(v), values, set);
  RootList roots;
  std::vector<double> remainders;
  Index missing = degree;
  for (Index i = 0; i < std::ssize(values); ++i) {
    const double residue = (above.value[i] / below.value[i]).real();
    if (!(residue > 0 && residue < as_double(degree + 1))) return {};
    roots.push_back({values[i], std::max<Index>(1, std::lround(residue))});
    remainders.push_back(residue - as_double(roots[i].multiplicity));
    missing -= roots[i].multiplicity * multiplicity<T>(values[i]);
  }
  // The sum must be the degree, so the least certain of them round the other way.
  while (missing != 0) {
    const Index change = missing > 0 ? 1 : -1;
    Index chosen = -1;
    double best = 0;
    for (Index i = 0; i < std::ssize(roots); ++i) {
      const double leaning = as_double(change) * remainders[i];
      if (leaning > best && roots[i].multiplicity + change > 0 &&
          multiplicity<T>(values[i]) <= std::abs(missing)) {
        best = leaning;
        chosen = i;
      }
    }
    if (chosen < 0) return {};
    roots[chosen].multiplicity += change;
    remainders[chosen] = 0;
    missing -= change * multiplicity<T>(values[chosen]);
  }
  return roots;
}

SLRA_FOR_BOTH_SCALARS(simple_roots);
SLRA_FOR_BOTH_SCALARS(nearest_meetings);
SLRA_FOR_BOTH_SCALARS(meeting_with_neighbour);
SLRA_FOR_BOTH_SCALARS(joined);
SLRA_FOR_BOTH_SCALARS(find_clusters);
SLRA_FOR_BOTH_SCALARS(distances_to_share);
SLRA_FOR_BOTH_SCALARS(with_derivative);
SLRA_FOR_BOTH_SCALARS(from_residues);

}  // namespace slra::agcd
