#include "capi/bridge.hpp"
#include "slra/agcd/agcd.hpp"
#include "slra/agcd/fractions/partial_fractions.hpp"
#include "slra/agcd/leading_zeros.hpp"
#include "slra/agcd/roots/multiple_roots.hpp"

using namespace slra;
using namespace slra::capi;
using namespace slra::agcd;

namespace {

constexpr std::size_t kMaxPolynomials = 4096;

struct Arguments {
  const slra_array* polynomials;
  const slra_array* weights;
  std::size_t count;
  const slra_options* options;
};

void check_tolerance(double tolerance) {
  require(tolerance >= 0 || tolerance == SLRA_ROUNDING_TOLERANCE,
          "the tolerance tol must be 0 or more, but is ", tolerance);
}

/// Runs `find(scalar, input, call)` and keeps what it returns; `fill` then points into that.
template <class Public, class Find, class Fill>
auto divisor_result(const Arguments& given, Find find, Fill fill) {
  Call call(given.options);
  require(given.count >= 2 && given.count <= kMaxPolynomials, "P must hold from 2 to ",
          kMaxPolynomials, " polynomials, but holds ", given.count);
  required(given.polynomials, "polynomials");
  DivisorInput input;
  for (std::size_t k = 0; k < given.count; ++k) {
    input.polynomials.push_back(copy_of(given.polynomials[k], "a polynomial of P"));
    if (given.weights) input.weights.push_back(copy_of(given.weights[k], "w"));
  }
  const Options& options = call.options;
  if (options.drop_zeros != 0) drop_leading_zeros(input);
  const bool has_complex_constraint =
      is_constrained(options) && (options.psi.is_complex() || options.kernel_offset.is_complex());
  auto result = std::make_unique<Result<Public>>();
  with_scalar(input.is_complex() || options.has_complex_factor() || has_complex_constraint,
              [&](auto scalar) {
                const auto& found = result->keep(find(scalar, input, call));
                result->set_report(found.report, found.trace, call);
                fill(*result, found);
              });
  return result;
}

template <class Find>
slra_status find_divisor(const Arguments& given, slra_divisor** divisor, slra_error* error,
                         Find find) {
  return guarded_result(divisor, "divisor", error, [&] {
    return divisor_result<slra_divisor>(given, find, [](auto& result, const auto& found) {
      result.degree = found.divisor.size() - 1;
      result.distance = found.distance;
      result.divisor = view(found.divisor);
      result.count = found.quotients.size();
      result.quotients = result.views(found.quotients);
      result.products = result.views(found.products);
      result.form = name_of(found.form);
      result.singular_values = view(found.singular_values);
      result.lower_bound = found.lower_bound;
      result.proven = found.proven;
      result.rival = found.rival;
    });
  });
}

}  // namespace

slra_status slra_agcd(const slra_array* polynomials, const slra_array* weights, std::size_t count,
                      std::size_t degree, const slra_options* options, slra_divisor** divisor,
                      slra_error* error) {
  return find_divisor({polynomials, weights, count, options}, divisor, error,
                      [&]<class T>(T /*scalar*/, const DivisorInput& input, Call& call) {
                        return divisor_of_degree<T>(input, checked_size(degree, "the degree d"),
                                                    call.options, call.monitor);
                      });
}

slra_status slra_agcd_within(const slra_array* polynomials, const slra_array* weights,
                             std::size_t count, double tolerance, const slra_options* options,
                             slra_divisor** divisor, slra_error* error) {
  return find_divisor({polynomials, weights, count, options}, divisor, error,
                      [&]<class T>(T /*scalar*/, const DivisorInput& input, Call& call) {
                        check_tolerance(tolerance);
                        return divisor_within<T>(input, tolerance, call.options, call.monitor);
                      });
}

slra_status slra_agcd_start(const slra_array* polynomials, const slra_array* weights,
                            std::size_t count, std::size_t degree, const slra_options* options,
                            slra_divisor** divisor, slra_error* error) {
  return find_divisor({polynomials, weights, count, options}, divisor, error,
                      [&]<class T>(T /*scalar*/, const DivisorInput& input, Call& call) {
                        return divisor_start<T>(input, checked_size(degree, "the degree d"),
                                                call.options, call.monitor);
                      });
}

void slra_divisor_free(slra_divisor* divisor) { Result<slra_divisor>::release(divisor); }

slra_status slra_agcd_profile(const slra_array* polynomials, const slra_array* weights,
                              std::size_t count, const slra_options* options,
                              slra_profile** profile, slra_error* error) {
  return guarded_result(profile, "profile", error, [&] {
    return divisor_result<slra_profile>(
        {polynomials, weights, count, options},
        []<class T>(T /*scalar*/, const DivisorInput& input, Call& call) {
          return divisor_profile<T>(input, call.options, call.monitor);
        },
        [](auto& result, const auto& found) {
          result.distances = view(found.profile);
          result.lower_bounds = view(found.profile_bounds);
        });
  });
}

void slra_profile_free(slra_profile* profile) { Result<slra_profile>::release(profile); }

slra_status slra_agcd_roots(slra_array polynomial, slra_array weights, double tolerance,
                            const slra_options* options, slra_roots** roots, slra_error* error) {
  return guarded_result(roots, "roots", error, [&] {
    Call call(options);
    check_tolerance(tolerance);
    Array p = copy_of(polynomial, "p");
    Array w = copy_of(weights, "w");
    if (call.options.drop_zeros != 0) drop_leading_zeros(p, w);
    auto result = std::make_unique<Result<slra_roots>>();
    with_scalar(p.is_complex(), [&]<class T>(T /*scalar*/) {
      const MultipleRoots<T>& found =
          result->keep(multiple_roots<T>(p, w, tolerance, call.options, call.monitor));
      result->set_report(found.report, found.trace, call);
      result->roots = view(found.roots);
      result->multiplicities = found.multiplicities.data();
      result->nearest = view(found.nearest);
      result->distance = found.distance;
      result->condition = found.condition;
      result->proven = found.proven;
      result->rival = found.rival;
    });
    return result;
  });
}

void slra_roots_free(slra_roots* roots) { Result<slra_roots>::release(roots); }

slra_status slra_agcd_residue(slra_array numerator, slra_array denominator,
                              const slra_array* weights, double tolerance,
                              const slra_options* options, slra_fractions** fractions,
                              slra_error* error) {
  return guarded_result(fractions, "fractions", error, [&] {
    Call call(options);
    check_tolerance(tolerance);
    DivisorInput input{{copy_of(numerator, "b"), copy_of(denominator, "a")}, {}};
    if (weights) input.weights = {copy_of(weights[0], "w"), copy_of(weights[1], "w")};
    auto result = std::make_unique<Result<slra_fractions>>();
    with_scalar(input.is_complex(), [&]<class T>(T /*scalar*/) {
      const PartialFractions<T>& found =
          result->keep(partial_fractions<T>(input, tolerance, call.options, call.monitor));
      result->set_report(found.report, found.trace, call);
      result->residues = view(found.residues);
      result->poles = view(found.poles);
      result->powers = found.powers.data();
      result->distinct = found.count.distinct;
      result->direct = view(found.direct);
      result->cancelled = view(found.cancelled);
      result->distance = found.distance;
      result->condition = found.condition;
      result->error = found.error;
      result->rival_poles = found.rival.all;
      result->rival_distinct = found.rival.distinct;
    });
    return result;
  });
}

void slra_fractions_free(slra_fractions* fractions) { Result<slra_fractions>::release(fractions); }
