#include <fmt/format.h>

#include <algorithm>
#include <iostream>
#include <stdexcept>
#include <utility>

#include "cli/arguments.hpp"
#include "cli/destination.hpp"
#include "cli/messages.hpp"
#include "cli/reading.hpp"
#include "cli/run/resume.hpp"
#include "cli/source.hpp"
#include "io/input/input.hpp"
#include "io/store/study_store.hpp"
#include "io/text/choices.hpp"
#include "methods/offers.hpp"

namespace qdos::cli {
namespace {

constexpr std::string_view plan_details = R"(Nothing is computed or written.

Each `option` is a method that takes the model, and * marks the one that would run.

Examples:
  qdos plan chain.yaml
  qdos plan chain.yaml --set model.size=10000
)";

/// What a rank takes before it has any work, with MPI and HDF5.
constexpr std::size_t program_bytes = 30'000'000;

/// With the input's own keys, wherever a method reads them.
std::vector<methods::Offer> all_offers(const io::RunInput& run) {
  std::vector<methods::Offer> offers = methods::exact_offers(run.model);
  thermo::Request request = run.thermodynamics.value_or(thermo::Request{});
  if (request.q.empty()) request.q = {1};
  for (const methods::Name name : {methods::Name::how, methods::Name::metropolis}) {
    methods::Settings settings = run.method;
    settings.name = name;
    auto offer = methods::offer_of(run.model, settings, request);
    if (offer) offers.push_back(*std::move(offer));
  }
  return offers;
}

std::string option_text(const methods::Offer& offer, bool runs) {
  const methods::Name name = offer.settings.name;
  const methods::Plan& plan = offer.plan;
  std::string title(io::word_of(name, io::method_words));
  if (name == methods::Name::transfer) {
    title += fmt::format(" ({})", io::word_of(plan.magnetization, io::magnetization_words));
  }
  const std::string time = plan.cost ? "about " + duration_text(*plan.cost) : "time unknown";
  const std::string_view lack = name == methods::Name::metropolis
                                    ? "no levels beyond those that its q reach"
                                    : lack_text(plan.magnetization);
  return fmt::format("{} {:<20}{:<{}}{}", runs ? '*' : ' ', title, time, lack.empty() ? 0 : 18,
                     lack);
}

void plan_line(std::string_view name, const auto& value) {
  std::cout << fmt::format("{:<16}{}\n", fmt::format("{}:", name), value);
}

void print_study_plan(const io::Input& input) {
  constexpr std::size_t most_shown = 40;
  std::size_t runs = 0;
  std::size_t tasks = 0;
  std::size_t bytes = 0;
  std::optional<double> cost = 0;
  std::vector<std::string> cases;
  for (const io::RunInput& run : input.runs) {
    const io::Case own(run);
    const methods::Plan plan = method_for(run)->plan();
    const int samples = own.end_sample() - own.first_sample();
    runs += samples;
    tasks += samples * std::max<std::size_t>(1, plan.tasks);
    bytes = std::max(bytes, plan.root_bytes + plan.worker_bytes);
    cost = cost && plan.cost ? std::optional(*cost + samples * *plan.cost) : std::nullopt;
    if (cases.size() == most_shown) continue;
    cases.push_back(
        fmt::format("{}: {} of {}{}", own.name, count_text(samples, "run"),
                    io::word_of(run.method.name, io::method_words),
                    plan.cost ? fmt::format(", about {} each", duration_text(*plan.cost)) : ""));
  }
  plan_line("runs", runs);
  plan_line("most ranks", tasks);
  plan_line("rank memory", memory_text(program_bytes + bytes));
  if (cost) plan_line("time", fmt::format("about {} on one core", duration_text(*cost)));
  for (const std::string& text : cases) plan_line("case", text);
  if (input.runs.size() > most_shown)
    plan_line("case", fmt::format("and {} more", input.runs.size() - most_shown));
}

void print_plan(const io::RunInput& run) {
  const methods::Plan plan = method_for(run)->plan();
  plan_line("spins", run.model.spins());
  plan_line("method", io::word_of(run.method.name, io::method_words));
  if (plan.width) plan_line("width", *plan.width);
  plan_line("bins", plan.bins);
  plan_line("windows", plan.windows);
  plan_line("tasks", plan.tasks);
  plan_line("most ranks", std::max<std::size_t>(1, plan.tasks));
  plan_line("root memory", memory_text(program_bytes + plan.root_bytes + plan.worker_bytes));
  plan_line("rank memory", memory_text(program_bytes + plan.worker_bytes));
  if (plan.cost) plan_line("time", fmt::format("about {} on one core", duration_text(*plan.cost)));
  for (const std::string& sentence : plan.notes) plan_line("note", sentence);
  for (const methods::Offer& offer : all_offers(run)) {
    plan_line("option", option_text(offer, offer.settings.name == run.method.name &&
                                               offer.plan.magnetization == plan.magnetization));
  }
}

void keep_begun_method(io::RunInput& run, const methods::Settings& given,
                       const io::RunFolder& folder) {
  try {
    run.method = method_to_resume(folder, run, given).value_or(run.method);
  } catch (const std::invalid_argument&) {
    // The folder holds some other run, so this is the plan for a new one.
  } catch (const std::runtime_error& error) {
    warn(error.what());
  }
}

Exit plan(const Arguments& arguments) {
  io::Input input = io::read_input(arguments.operands().front(), arguments.texts("set"));
  report_reading(input);
  if (input.study) {
    print_study_plan(input);
    return Exit::done;
  }
  for (io::RunInput& run : input.runs) {
    if (input.automatic) keep_begun_method(run, *input.automatic, folder_of(arguments, input, run));
    if (&run != &input.runs.front()) std::cout << '\n';
    print_plan(run);
  }
  return Exit::done;
}

}  // namespace

Command plan_command() {
  return {"plan",
          "INPUT",
          "Check an input, and print the size of its run",
          {output_flag, set_flag},
          plan_details,
          plan};
}

}  // namespace qdos::cli
