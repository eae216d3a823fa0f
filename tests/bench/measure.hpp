// Timing through Google Benchmark, and the table of figures.
#pragma once

#include <benchmark/benchmark.h>

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <functional>
#include <string>

namespace slra::bench {

/// The least wall time of several runs, in seconds.
inline double seconds(const std::function<void()>& action, int runs, int calls_per_run = 1) {
  struct Least : benchmark::BenchmarkReporter {
    bool ReportContext(const Context& /*context*/) override { return true; }
    void ReportRuns(const std::vector<Run>& reports) override {
      for (const Run& run : reports) {
        if (run.run_type != Run::RT_Iteration) continue;
        least = std::min(least, run.real_accumulated_time / static_cast<double>(run.iterations));
      }
    }
    double least = INFINITY;
  } reporter;
  const auto body = [&](benchmark::State& state) {
    while (state.KeepRunning()) action();
  };
  benchmark::RegisterBenchmark("call", body)
      ->Iterations(calls_per_run)
      ->Repetitions(runs)
      ->UseRealTime();
  benchmark::RunSpecifiedBenchmarks(&reporter);
  benchmark::ClearRegisteredBenchmarks();
  return reporter.least;
}

class Table {
 public:
  /// A target or an original's figure of 0 means that there is none.
  void row(const std::string& name, double figure, double target, double original,
           bool is_right = true) {
    const auto cell = [](double value) {
      value > 0 ? std::printf(" %9.4g", value) : std::printf(" %9s", "-");
    };
    std::printf("%-44s", name.c_str());
    std::printf(" %9.4g", figure);
    for (const double value : {target, original}) cell(value);
    const bool is_missed = target > 0 && !(figure <= target);
    std::printf("%s%s\n", is_missed ? "  missed" : "", is_right ? "" : "  WRONG RESULT");
    std::fflush(stdout);
    missed += is_missed;
    wrong += !is_right;
  }
  static void section(const char* title) {
    std::printf("\n%-44s %9s %9s %9s\n", title, "figure", "target", "original");
  }

  int missed = 0;
  int wrong = 0;
};

/// Cycles a sample of the main loops.
void measure_loops(Table& table);

}  // namespace slra::bench
