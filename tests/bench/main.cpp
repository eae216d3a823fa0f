// Every speed and memory figure beside its target. Fails if a timed solve missed its minimum.
#include <complex>

#define lapack_complex_float std::complex<float>
#define lapack_complex_double std::complex<double>
#include <lapacke.h>
#include <unistd.h>

#include <array>
#include <filesystem>
#include <fstream>
#include <iterator>
#include <map>
#include <sstream>

#include "tests/bench/measure.hpp"
#include "tests/bench/workloads.hpp"
#include "tests/support/allocations.hpp"

namespace slra::bench {
namespace {

using namespace slra::test;

/// For the cost, the gradient, a solve from the given start, and the default solve.
struct Targets {
  const char* name;
  std::array<double, 4> target, original;
};
constexpr std::array kTargets{Targets{"hankel4", {0.4, 0.5, 1.2, 1.5}, {1.7, 2.3, 55, 80}},
                              Targets{"hankel16", {0.25, 0.35, 0.8, 1}, {1.4, 1.8, 77, 224}},
                              Targets{"weighted8", {0.8, 1.1, 2.5, 3}, {20, 115, 1570, 2040}},
                              Targets{"mimo", {0.8, 1.1, 15, 15}, {1.5, 1.8, 8800, 8900}},
                              Targets{"missing", {0, 0, 50, 60}, {0, 0, 13500, 13400}},
                              Targets{"complex4", {}, {}}};
constexpr std::array kCalls{"cost", "gradient", "solve from the start", "default solve"};

/// For a sample at rank 4: 8 (bandwidth + 12), and five copies of the data.
constexpr double kCholeskyBytes = 8 * (4 + 12 + 5);

struct DivisorTarget {
  std::size_t degree, common;
  double target, original;
};
constexpr std::array kDivisorTargets{
    DivisorTarget{1000, 4, 10, 1040}, DivisorTarget{5000, 6, 250, 0},
    DivisorTarget{1000, 997, 0.2, 2}, DivisorTarget{200000, 199997, 40, 0},
    DivisorTarget{400, 200, 200, 0}};

/// LAPACK's banded Cholesky factorization and one solve, at the workload's size.
double yardstick(const Workload& w) {
  const auto order = static_cast<int>(w.equations());
  const auto width = static_cast<int>(w.bandwidth());
  std::vector<double> matrix(w.equations() * (width + 1));
  std::vector<double> right(order);
  const auto fill = [&] {
    for (std::size_t j = 0; j < w.equations(); ++j) {
      double* column = &matrix[j * (width + 1)];
      std::fill_n(column, width + 1, 0.5);
      column[0] = 2.0 * (width + 1);
      right[j] = 1;
    }
  };
  return seconds(
             [&] {
               fill();
               LAPACKE_dpbtrf_work(LAPACK_COL_MAJOR, 'L', order, width, matrix.data(), width + 1);
               LAPACKE_dpbtrs_work(LAPACK_COL_MAJOR, 'L', order, width, 1, matrix.data(), width + 1,
                                   right.data(), order);
             },
             9) -
         seconds(fill, 9);
}

/// The cost that a solve converges to, or NaN.
double minimum(const Workload& w, const std::vector<double>* start,
               const char* coordinates = "auto") {
  ProblemHandle problem;
  OptionsHandle options;
  SolutionHandle solution;
  w.describe(problem);
  options.set("coordinates", coordinates);
  if (start) options.set("Rini", w.kernel(*start));
  const bool solved = slra_solve(problem.get(), options.get(), solution.out(), nullptr) == SLRA_OK;
  return solved && solution->report->outcome == SLRA_CONVERGED ? solution->cost : NAN;
}

/// The minimum is the one nearest to the true model.
bool reaches(double cost, double best) { return cost <= best * (1 + 1e-4); }

bool is_at_noise_level(double distance, std::size_t common) {
  return distance <= kPolynomialNoise * (std::sqrt(static_cast<double>(common)) + 3);
}

class Octave {
 public:
  Octave() { std::filesystem::create_directories(folder_); }
  Octave(const Octave&) = delete;
  Octave& operator=(const Octave&) = delete;
  ~Octave() { std::filesystem::remove_all(folder_); }

  /// The numbers that bench_in_octave prints for these arrays.
  std::vector<double> run(const char* job, const std::vector<std::vector<double>>& arrays) const {
    for (std::size_t k = 0; k < arrays.size(); ++k) {
      std::ofstream(folder_ / std::to_string(k + 1), std::ios::binary)
          .write(reinterpret_cast<const char*>(arrays[k].data()),
                 static_cast<std::streamsize>(8 * arrays[k].size()));
    }
    std::istringstream output(
        printed_by(std::string("bench_in_octave('") + job + "', '" + folder_.string() + "')"));
    std::vector<double> numbers{std::istream_iterator<double>(output), {}};
    numbers.resize(8, NAN);
    return numbers;
  }

  /// Empty if the code fails. The prefix goes before the command.
  std::string printed_by(const std::string& code, const std::string& prefix = "") const {
    const std::string command = prefix + SLRA_OCTAVE_COMMAND + " --eval \"" + code + "\" > '" +
                                (folder_ / "out").string() + "'";
    if (std::system(command.c_str()) != 0) return "";
    std::ostringstream output;
    output << std::ifstream(folder_ / "out").rdbuf();
    return output.str();
  }

 private:
  std::filesystem::path folder_ =
      std::filesystem::temp_directory_path() / ("slra-bench-" + std::to_string(getpid()));
};

void measure_workload(Table& table, const Targets& targets, double unit) {
  const Workload w = workload(targets.name);
  const double best = minimum(w, &w.truth);
  const auto row = [&](const char* host, int call, double time, double cost) {
    table.row(std::string(targets.name) + " " + kCalls[call] + host, time / unit,
              targets.target[call], targets.original[call], call < 2 || reaches(cost, best));
  };
  ProblemHandle problem;
  EvaluatorHandle evaluator;
  w.describe(problem);
  slra_evaluator_create(problem.get(), nullptr, evaluator.out(), nullptr);
  // The library remembers its last kernel, so two take turns.
  std::array kernels{w.start, w.start};
  kernels[1][0] *= 1 + 1e-9;
  for (int call = 0; call < 4; ++call) {
    double cost = 0;
    slra_array gradient = slra_empty();
    const double time = seconds(
        [&] {
          std::swap(kernels[0], kernels[1]);
          if (call < 2) slra_evaluator_set_kernel(evaluator.get(), w.kernel(kernels[0]), nullptr);
          if (call == 1) slra_evaluator_gradient(evaluator.get(), &gradient, nullptr);
          if (call >= 2) cost = minimum(w, call == 2 ? &w.start : nullptr);
        },
        7);
    row(", C", call, time, cost);
  }
  const std::vector<double> shape{static_cast<double>(w.heights.size()),
                                  static_cast<double>(w.heights[0]), static_cast<double>(w.defect),
                                  w.is_complex ? 1.0 : 0.0};
  const std::vector<double> figures = Octave().run("slra", {w.p, w.weights, w.start, shape});
  for (std::size_t call = 0; call < 4; ++call)
    row(", Octave", static_cast<int>(call), figures[2 * call], figures[2 * call + 1]);
}

void measure_divisors(Table& table, double unit) {
  Table::section("agcd, in yardsticks of hankel16");
  for (const DivisorTarget& own : kDivisorTargets) {
    const std::vector<double> a = multiple_of_divisor(own.degree + 1, own.common, 2);
    const std::vector<double> b = multiple_of_divisor(own.degree + 1, own.common, 3);
    const std::array polynomials{column(a), column(b)};
    DivisorHandle found;
    const double time = seconds(
        [&] {
          slra_agcd(polynomials.data(), nullptr, 2, own.common, nullptr, found.out(), nullptr);
        },
        3);
    const std::string name =
        "degree " + std::to_string(own.degree) + ", d = " + std::to_string(own.common);
    table.row(name + ", C", time / unit, own.target, own.original,
              found.get() && is_at_noise_level(found->distance, own.common));
    const std::vector<double> figures =
        Octave().run("agcd", {a, b, {static_cast<double>(own.common)}, {}});
    table.row(name + ", Octave", figures[0] / unit, own.target, own.original,
              is_at_noise_level(figures[1], own.common));
  }
}

void measure_growth(Table& table, const char* title, const char* coordinates, bool has_start) {
  Table::section(title);
  double last_time = 0;
  double last_bytes = 0;
  for (std::size_t samples = 10000; samples <= 10000000; samples *= 10) {
    const Workload w = oscillations(samples, 4);
    double cost = 0;
    const std::int64_t before = allocations().peak_bytes = allocations().live_bytes.load();
    const double time =
        seconds([&] { cost = minimum(w, has_start ? &w.start : nullptr, coordinates); },
                samples > 1000000 ? 2 : 7);
    const auto bytes = static_cast<double>(allocations().peak_bytes - before);
    const std::string name = std::to_string(samples) + " samples: ";
    const bool is_right = reaches(cost, minimum(w, &w.truth));
    if (last_time > 0)
      table.row(name + "time over a tenth's", time / last_time, samples > 1000000 ? 16 : 12, 0,
                is_right);
    if (last_time > 0) table.row(name + "memory over a tenth's", bytes / last_bytes, 12, 0);
    table.row(name + "peak bytes a sample", bytes / static_cast<double>(samples),
              has_start ? kCholeskyBytes : 0, 0, is_right);
    last_time = time;
    last_bytes = bytes;
  }
}

void measure_system_growth(Table& table) {
  Table::section("growth at order 5: state space, default ident");
  double last_time = 0;
  for (std::size_t samples = 10000; samples <= 10000000; samples *= 10) {
    std::istringstream output(
        Octave().printed_by("bench_ident_growth(" + std::to_string(samples) + ", true)"));
    double time = NAN;
    double cost_over_truth = NAN;
    const bool is_right = output >> time >> cost_over_truth && cost_over_truth <= 1;
    const std::string name = std::to_string(samples) + " samples: ";
    if (last_time > 0)
      table.row(name + "time over a tenth's", time / last_time, samples > 1000000 ? 16 : 12, 0,
                is_right);
    table.row(name + "seconds", time, 0, 0, is_right);
    last_time = time;
  }
}

/// The rows that bench_reference prints. Users do not set OpenBLAS's thread count, so the scores
/// are also taken without it.
void measure_reference(Table& table, double unit) {
  const char* folder = std::getenv("SLRA_REFERENCE_DIR");
  if (folder == nullptr || *folder == 0) {
    std::printf("\nSLRA_REFERENCE_DIR is not set: no scores, planted problems or peers.\n");
    return;
  }
  const auto rows = [&](const char* title, const std::string& job, const char* prefix) {
    Table::section(title);
    std::istringstream output(Octave().printed_by(
        "bench_reference('" + job + "', " + std::to_string(unit) + ")", prefix));
    if (output.str().empty()) table.row(job, NAN, 0, 0, false);
    std::string name;
    double figure = 0;
    double target = 0;
    for (bool is_right = false;
         std::getline(output >> std::ws, name, '\t') && output >> figure >> target >> is_right;) {
      table.row(name, figure, target, 0, is_right);
    }
  };
  rows("measured data, in yardsticks of hankel16", "scores", "");
  rows("the same with OpenBLAS's own threads", "scores", "env -u OPENBLAS_NUM_THREADS ");
  rows("many lines", "many_lines", "");
  rows("planted problems, the slowest of 5 seeds", "planted", "");
  for (const char* job : {"bench_peers()", "bench_response_peers()"}) {
    const std::string peers = Octave().printed_by(job);
    std::printf("%s", peers.c_str());
    if (peers.empty()) table.row(job, NAN, 0, 0, false);
  }
}

int measure_all() {
  std::printf("Instruction set: %s\n", slra_instruction_set());
  std::map<std::string, double> units;
  for (const Targets& targets : kTargets) {
    units[targets.name] = yardstick(workload(targets.name));
    std::printf("Yardstick of %-10s %.3f ms\n", targets.name, 1e3 * units[targets.name]);
  }
  Table table;
  Table::section("workloads, in their yardsticks");
  for (const Targets& targets : kTargets) measure_workload(table, targets, units[targets.name]);
  const Workload tiny = oscillations(30, 2);
  double cost = 0;
  const double time = seconds([&] { cost = minimum(tiny, &tiny.start); }, 7, 200);
  table.row("30 samples at rank 2, in hankel4's, C", time / units["hankel4"], 0.01, 0,
            reaches(cost, minimum(tiny, &tiny.truth)));
  measure_divisors(table, units["hankel16"]);
  measure_growth(table, "growth at rank 4: kernel, from the start", "kernel", true);
  measure_growth(table, "growth at rank 4: poles, default solve", "auto", false);
  measure_system_growth(table);
  measure_reference(table, units["hankel16"]);
  measure_loops(table);
  std::printf("\n%d targets missed, %d wrong results\n", table.missed, table.wrong);
  return table.wrong;
}

}  // namespace
}  // namespace slra::bench

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  return slra::bench::measure_all() == 0 ? 0 : 1;
}
