// Projects the time of a job on many ranks, from runs of `how` that are measured on one core.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <ctime>
#include <fstream>
#include <iterator>
#include <numeric>
#include <utility>

#include "io/input/input.hpp"
#include "methods/how/how.hpp"
#include "methods/how/schedule/dealing.hpp"
#include "model/disorder.hpp"
#include "script.hpp"

namespace {

using namespace qdos;
using measure::Round;
using measure::Script;
using methods::how::How;

constexpr const char* usage = R"(usage: project_scaling COMMAND ...
  work INPUT                    the CPU seconds of the methods alone, over all samples
  record INPUT SCRIPT [TARGET]  measures each sample, if need be to a looser TARGET only
  project SCRIPT RUNS RANKS     the seconds of so many runs on so many ranks
  replay SCRIPT RUNS            under MPI: the driver's real time over the projected one
)";
constexpr double replay_seconds = 10;

double sum_of(const std::vector<double>& values) {
  return std::reduce(values.begin(), values.end());
}

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

double seconds_of(const auto& work) {
  const double start = cpu_seconds();
  work();
  return cpu_seconds() - start;
}

task::Bytes finish(const task::Job& job, const task::Bytes& state) {
  const auto worker = job.open(state);
  while (worker->advance()) {
  }
  return worker->save();
}

double size_of(const std::vector<task::Bytes>& results) {
  double bytes = 0;
  for (const task::Bytes& result : results) bytes += static_cast<double>(result.size());
  return bytes;
}

struct Measurement {
  Script rounds;
  std::size_t opening = 0;  ///< The rounds up to the first full one, which no target changes.
  double full_cost = 0;     ///< Of that one, as it was dealt.
};

Measurement measure_rounds(task::Job& job) {
  for (Measurement measured;;) {
    Round round;
    std::vector<task::Task> tasks;
    round.turn_seconds = seconds_of([&] { tasks = job.deal(); });
    if (tasks.empty()) return measured;
    std::vector<task::Bytes> results;
    double cost = 0;
    for (const task::Task& task : tasks) {
      round.seconds.push_back(seconds_of([&] { results.push_back(finish(job, task.state)); }));
      round.task_bytes += static_cast<double>(task.state.size());
      cost += task.cost;
    }
    if (!job.progress().error) {
      measured.opening = measured.rounds.size() + 1;
      measured.full_cost = cost;
    }
    round.result_bytes = size_of(results);
    round.pooling_seconds_per_byte =
        seconds_of([&] { job.condense(results); }) / round.result_bytes;
    round.pooled_bytes = size_of(results);
    round.turn_seconds += seconds_of([&] { job.collect(results); });
    measured.rounds.push_back(std::move(round));
  }
}

/// A task that is so many times longer has larger counts, and more of them.
double growth_of(double length) { return 1 + 0.1 * std::log(std::max(1.0, length)); }

/// Each task runs at the rate of the full round, and the turn grows with the pooled results.
Round project_round(const std::vector<task::Task>& tasks, const Measurement& measured) {
  const Round& full = measured.rounds.at(measured.opening - 1);
  Round round{.pooling_seconds_per_byte = full.pooling_seconds_per_byte};
  for (const task::Task& task : tasks) {
    round.seconds.push_back(task.cost * full.work() / measured.full_cost);
    round.task_bytes += static_cast<double>(task.state.size());
  }
  const double length = round.work() / full.work();
  const double number =
      static_cast<double>(tasks.size()) / static_cast<double>(full.seconds.size());
  round.result_bytes = full.result_bytes * number * growth_of(length / number);
  round.pooled_bytes = std::min(round.result_bytes, full.pooled_bytes * growth_of(length));
  round.turn_seconds = full.turn_seconds * std::max(1.0, round.pooled_bytes / full.pooled_bytes);
  return round;
}

/// As if so many times as many passes had shown the same.
void multiply(methods::how::Experience& experience, double factor) {
  experience.cost *= factor;
  for (methods::how::Scatter& each : experience.series) {
    each = {{factor * each.all.count, factor * each.all.sum, factor * each.all.squares},
            factor * each.between,
            factor * each.passes};
  }
}

/// The opening, and the rounds that the method deals from there to `target`.
Script project_rounds(const How& done, double target, const Measurement& measured) {
  methods::how::Ledger ledger = done.ledger();
  How tighter(done.problem().model.spec(), {.target_error = target});
  tighter.load(done.save());
  const methods::how::Outlook& outlook = tighter.outlook().value();
  const std::vector<double> wanted =
      costs_wanted(outlook.needs, 0, std::pow(target / outlook.error, 2));
  Script rounds = measured.rounds;
  rounds.resize(measured.opening);
  for (double kept = 0; kept < 0.99 * sum_of(wanted);) {
    const methods::how::Quota quota = onward_quota(ledger, tighter.problem(), wanted);
    rounds.push_back(project_round(deal_passes(ledger, tighter.problem(), quota), measured));
    kept = 0;
    for (std::size_t j = 0; j < wanted.size(); ++j) {
      methods::how::Experience& experience = ledger.experience[j];
      const double added = methods::how::replicas * std::max(quota.costs[j], quota.least[j]);
      multiply(experience, (quota.purpose.fresh ? 0 : 1) + added / experience.cost);
      kept += experience.cost;
    }
  }
  return rounds;
}

void for_each_sample(const std::string& file, const auto& visit) {
  const io::RunInput run = io::read_input(file).runs.at(0);
  const model::Disorder disorder = run.model.disorder.value_or(model::Disorder());
  for (int sample = 0; sample < disorder.samples; ++sample) {
    visit(model::sample_of(run.model, disorder.first + sample), run.method);
  }
}

void print_work(const std::string& input) {
  double seconds = 0;
  for_each_sample(input, [&](const model::Spec& spec, const methods::Settings& settings) {
    seconds += seconds_of([&] {
      const auto method = methods::make_method(spec, settings, {});
      measure_rounds(*method);
      static_cast<void>(method->result());
    });
  });
  fmt::print("{}\n", seconds);
}

void record(const std::string& input, const std::string& file, std::optional<double> target) {
  std::vector<Script> scripts;
  for_each_sample(input, [&](const model::Spec& spec, const methods::Settings& settings) {
    How how(spec, {.target_error = target.value_or(settings.target_error)});
    const Measurement measured = measure_rounds(how);
    scripts.push_back(target ? project_rounds(how, settings.target_error, measured)
                             : measured.rounds);
    for (const Round& round : scripts.back()) {
      fmt::print(stderr, "{} tasks, {:.2f} s, the longest {:.3f} s, turn {:.3f} s\n",
                 round.seconds.size(), round.work(), std::ranges::max(round.seconds),
                 round.turn_seconds);
    }
  });
  std::ofstream out(file, std::ios::binary);
  std::ranges::copy(task::pack(scripts), std::ostreambuf_iterator(out));
}

std::vector<Script> read_scripts(const std::string& file) {
  std::ifstream in(file, std::ios::binary);
  return task::unpack<std::vector<Script>>(task::Bytes(std::istreambuf_iterator(in), {}));
}

/// The scripts are played faster or slower, with messages that are as much smaller.
void print_replay(std::vector<Script> scripts, int runs) {
  const parallel::World world;
  const double pace = replay_seconds / measure::simulate(scripts, runs, world.size());
  for (Script& script : scripts) {
    for (Round& round : script) {
      for (double& seconds : round.seconds) seconds *= pace;
      round.turn_seconds *= pace;
      round.task_bytes *= std::min(1.0, pace);
      round.result_bytes = round.pooled_bytes *= std::min(1.0, pace);
    }
  }
  const double real = measure::replay(world, scripts, runs);
  if (world.is_root())
    fmt::print("{:.3f}\n", real / measure::simulate(scripts, runs, world.size()));
}

}  // namespace

int main(int argc, char** argv) {
  const std::vector<std::string> words(argv, argv + argc);
  try {
    if (words.at(1) == "work") {
      print_work(words.at(2));
    } else if (words[1] == "record") {
      record(words.at(2), words.at(3),
             argc > 4 ? std::optional(std::stod(words[4])) : std::nullopt);
    } else if (words[1] == "replay") {
      print_replay(read_scripts(words.at(2)), std::stoi(words.at(3)));
    } else {
      fmt::print("{}\n", measure::simulate(read_scripts(words.at(2)), std::stoi(words.at(3)),
                                           std::stoi(words.at(4))));
    }
    return 0;
  } catch (const std::exception& error) {
    fmt::print(stderr, "{}\n{}", error.what(), usage);
    return 2;
  }
}
