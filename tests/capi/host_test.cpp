// The caller's floating-point mode is its own, during a callback and after the call.
#include <gtest/gtest.h>

#include <set>

#include "tests/support/handles.hpp"

#ifdef __SSE2__
#include <xmmintrin.h>

namespace slra::test {
namespace {

unsigned mode() { return _mm_getcsr() & ~unsigned{_MM_EXCEPT_MASK}; }

TEST(Host, KeepsItsOwnTreatmentOfDenormals) {
  constexpr unsigned kFlushResults = 0x8000;
  constexpr unsigned kFlushOperands = 0x40;
  const unsigned usual = mode();
  const std::vector<double> p = noisy_oscillation(60);
  const std::vector polynomials{slra_vector(p.data(), 6), slra_vector(&p[20], 5)};
  for (const unsigned own :
       {usual, usual | kFlushResults, usual | kFlushResults | kFlushOperands}) {
    for (const char* method : {"newton", "l", "q", "n"}) {
      std::multiset<unsigned> seen;
      const auto record = [](const slra_progress* /*progress*/, void* context) {
        static_cast<std::multiset<unsigned>*>(context)->insert(mode());
        return 0;
      };
      OptionsHandle options;
      options.set("method", method);
      options.set("maxiter", 5);
      slra_options_set_progress(options.get(), record, &seen, nullptr);
      _mm_setcsr(own);
      slra_fit_hankel(column(p), 2, options.get(), SolutionHandle().out(), nullptr);
      slra_agcd(polynomials.data(), nullptr, 2, 1, options.get(), DivisorHandle().out(), nullptr);
      const unsigned after = mode();
      _mm_setcsr(usual);
      EXPECT_EQ(after, own) << method;
      EXPECT_FALSE(seen.empty()) << method;
      EXPECT_EQ(seen.count(own), seen.size()) << method;
    }
  }
}

}  // namespace
}  // namespace slra::test
#endif
