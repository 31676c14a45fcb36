// The cost of all 19 curves q = 0.1 ... 1.9, against that of sampling their table and against the
// number of levels.
#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include <cmath>
#include <map>
#include <string>
#include <vector>

#include "qdos/thermo/curve.hpp"
#include "support/models.hpp"
#include "support/solve.hpp"

namespace {

using qdos::levels::LevelTable;

/// A table of ten times the spins, levels and parts, by ln Ω(E) = N φ(E/N).
LevelTable tenfold(const LevelTable& table) {
  constexpr int factor = 10;
  LevelTable result;
  result.system.spins = factor * table.system.spins.value();
  for (std::size_t k = 0; k + 1 < table.levels.size(); ++k) {
    const qdos::levels::Level& low = table.levels[k];
    const qdos::levels::Level& high = table.levels[k + 1];
    for (int j = 0; j < factor; ++j) {
      qdos::levels::Level& level = result.levels.emplace_back(low);
      level.energy = factor * low.energy + j * (high.energy - low.energy);
      level.ln_omega +=
          (factor - 1) * (low.ln_omega - std::log(2)) + j * (high.ln_omega - low.ln_omega);
      for (qdos::levels::Part& part : level.parts) part.energy += level.energy - low.energy;
    }
  }
  return result;
}

/// Keeps each benchmark's CPU seconds, or their median over repetitions, for the ratios.
class Recorder : public benchmark::ConsoleReporter {
 public:
  Recorder() : ConsoleReporter(OO_None) {}
  void ReportRuns(const std::vector<Run>& runs) override {
    for (const Run& run : runs) {
      if (run.run_type == Run::RT_Aggregate && run.aggregate_name != "median") continue;
      seconds_[run.run_name.function_name] = run.GetAdjustedCPUTime();
    }
    ConsoleReporter::ReportRuns(runs);
  }
  void print_ratio(const std::string& name, const std::string& base) const {
    if (!seconds_.contains(name) || !seconds_.contains(base)) return;
    fmt::print("{} / {} = {:.3g}\n", name, base, seconds_.at(name) / seconds_.at(base));
  }

 private:
  std::map<std::string, double> seconds_;
};

}  // namespace

int main(int argc, char** argv) {
  benchmark::Initialize(&argc, argv);
  if (benchmark::ReportUnrecognizedArguments(argc, argv)) return 2;
  const auto sample = [] {
    return qdos::testing::solve(qdos::testing::long_range(1, 1000, 0.8), {.target_error = 0.05})
        .table;
  };
  LevelTable sampled;
  const auto add = [](const std::string& name, auto&& body) {
    return benchmark::RegisterBenchmark(name.c_str(), body)->Unit(benchmark::kSecond);
  };
  const auto once = [](auto* slow) { slow->Iterations(1)->Repetitions(1); };
  once(add("sampling", [&](benchmark::State& state) {
    while (state.KeepRunning()) sampled = sample();
  }));

  const auto add_curves = [&](const std::string& name, qdos::thermo::Request request, bool larger) {
    for (int tenths = 1; tenths <= 19; ++tenths) request.q.push_back(tenths / 10.0);
    return add(name, [&, request, larger](benchmark::State& state) {
      if (sampled.levels.empty()) sampled = sample();
      const LevelTable table = larger ? tenfold(sampled) : sampled;
      while (state.KeepRunning()) benchmark::DoNotOptimize(compute_curves(table, request));
      state.counters["levels"] = static_cast<double>(table.levels.size());
    });
  };
  const qdos::thermo::Request standard{.averages = qdos::thermo::Averages::standard,
                                       .errors = false};
  add_curves("escort", {.errors = false}, false);
  add_curves("escort_tenfold", {.errors = false}, true);
  add_curves("escort_with_errors", {}, false);
  add_curves("standard", standard, false);
  add_curves("standard_with_errors", {.averages = standard.averages}, false);
  add_curves("standard_tenfold", standard, true);
  add_curves("renyi", {.entropy = "renyi", .errors = false}, false);
  once(add_curves("renyi_with_errors", {.entropy = "renyi"}, false));

  Recorder recorder;
  benchmark::RunSpecifiedBenchmarks(&recorder);
  recorder.print_ratio("escort", "sampling");
  recorder.print_ratio("escort_with_errors", "sampling");
  recorder.print_ratio("escort_with_errors", "escort");
  recorder.print_ratio("standard_with_errors", "standard");
  recorder.print_ratio("renyi", "escort");
  recorder.print_ratio("escort_tenfold", "escort");
  recorder.print_ratio("standard_tenfold", "standard");
}
