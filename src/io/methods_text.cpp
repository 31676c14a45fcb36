#include "io/methods_text.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <string_view>
#include <vector>

#include "io/text/choices.hpp"
#include "methods/classic/chaining.hpp"
#include "methods/how/estimator/counts.hpp"
#include "model/crystal.hpp"

namespace qdos::io {
namespace {

namespace paper {
constexpr std::string_view salazar_toral =
    "R. Salazar and R. Toral, Thermostatistics of extensive and non-extensive systems using "
    "generalized entropies";
constexpr std::string_view bhanot =
    "G. Bhanot, S. Black, P. Carter and R. Salvador, Phys. Lett. B 183, 331 (1987)";
constexpr std::string_view hukushima_iba =
    "K. Hukushima and Y. Iba, AIP Conf. Proc. 690, 200 (2003)";
constexpr std::string_view machta = "J. Machta, Phys. Rev. E 82, 026704 (2010)";
constexpr std::string_view swendsen_wang =
    "R. H. Swendsen and J.-S. Wang, Phys. Rev. Lett. 58, 86 (1987)";
constexpr std::string_view fukui_todo = "K. Fukui and S. Todo, J. Comput. Phys. 228, 2629 (2009)";
constexpr std::string_view wang_swendsen =
    "J.-S. Wang and R. H. Swendsen, J. Stat. Phys. 106, 245 (2002)";
constexpr std::string_view ferrenberg_swendsen =
    "A. M. Ferrenberg and R. H. Swendsen, Phys. Rev. Lett. 63, 1195 (1989)";
constexpr std::string_view blackman_vigna =
    "D. Blackman and S. Vigna, ACM Trans. Math. Softw. 47, 36 (2021)";
constexpr std::string_view salmon =
    "J. K. Salmon, M. A. Moraes, R. O. Dror and D. E. Shaw, Proc. SC11 (2011), "
    "doi:10.1145/2063384.2063405";
constexpr std::string_view kaufman = "B. Kaufman, Phys. Rev. 76, 1232 (1949)";
constexpr std::string_view beale = "P. D. Beale, Phys. Rev. Lett. 76, 78 (1996)";
constexpr std::string_view tsallis = "C. Tsallis, J. Stat. Phys. 52, 479 (1988)";
constexpr std::string_view kaniadakis = "G. Kaniadakis, Phys. Rev. E 66, 056125 (2002)";
}  // namespace paper

/// Paragraphs of one line each, whose references are numbered as they first appear.
class Account {
 public:
  /// Each {} of the sentence is the number of one of the papers.
  template <class... Papers>
  void say(std::string_view sentence, Papers... papers) {
    if (!text_.empty() && text_.back() != '\n') text_ += ' ';
    for (const std::string_view cited : std::initializer_list<std::string_view>{papers...}) {
      const std::size_t place = sentence.find("{}");
      text_ += fmt::format("{}{}", sentence.substr(0, place), number_of(cited));
      sentence.remove_prefix(place + 2);
    }
    text_ += sentence;
  }
  void end_paragraph() { text_ += "\n\n"; }

  [[nodiscard]] std::string text() const {
    std::string whole = text_;
    for (std::size_t k = 0; k < papers_.size(); ++k) {
      whole += fmt::format("[{}] {}.\n", k + 1, papers_[k]);
    }
    return whole;
  }

 private:
  std::size_t number_of(std::string_view cited) {
    if (std::ranges::find(papers_, cited) == papers_.end()) papers_.push_back(cited);
    return std::ranges::find(papers_, cited) - papers_.begin() + 1;
  }

  std::string text_;
  std::vector<std::string_view> papers_;
};

std::string model_name(const model::Spec& spec) {
  constexpr Words<4> kinds{"Ising", "Potts", "Blume-Capel", "multi-species"};
  const std::string_view kind = word_of(spec.kind, kinds);
  if (spec.interaction == model::Interaction::edge_list)
    return fmt::format("{} model on a given graph", kind);
  return fmt::format("{} {} model on a lattice", word_of(spec.interaction, interaction_words),
                     kind);
}

void say_windows(Account& account) {
  account.say("The density of states was sampled in overlapping windows of energy [{}, {}].",
              paper::bhanot, paper::salazar_toral);
}

void say_how(Account& account, const RunInput& input) {
  say_windows(account);
  if (input.method.variant == methods::Variant::classic) {
    account.say(fmt::format(
        "The windows had hard walls and single flips, and were joined by ratios of visits. Errors "
        "come from the scatter of {} replicas.",
        methods::classic::replicas));
    return;
  }
  account.say(
      fmt::format(
          "Each of {} independent replicas took its states through the windows by population "
          "annealing [{{}}, {{}}].",
          methods::how::replicas),
      paper::hukushima_iba, paper::machta);
  account.say(
      "The moves were mixed by their measured use, from a set that has Metropolis steps and "
      "Swendsen-Wang clusters [{}].",
      paper::swendsen_wang);
  if (input.model.interaction == model::Interaction::long_range && !model::is_listed(input.model))
    account.say("Long-range clusters are built from Poisson bonds [{}].", paper::fukui_todo);
  account.say(
      "ln Omega is the most likely table given the transition counts [{}] and the histograms "
      "[{}]. Its standard errors come from the scatter of the replicas.",
      paper::wang_swendsen, paper::ferrenberg_swendsen);
}

void say_method(Account& account, const RunInput& input, methods::Name method) {
  switch (method) {
    case methods::Name::how:
      say_how(account, input);
      break;
    case methods::Name::metropolis:
      account.say(
          "The generalized weights were sampled directly by Metropolis chains, and the entropy was "
          "found by integration [{}].",
          paper::salazar_toral);
      break;
    case methods::Name::enumerate:
      account.say("All states were counted, with energies in integer arithmetic.");
      return;
    case methods::Name::transfer:
      account.say(
          "The states were counted exactly by a transfer matrix that adds one spin at a time, in "
          "arithmetic modulo primes.");
      return;
    case methods::Name::exact:
      account.say("The density of states comes from a closed form.");
      if (input.model.interaction == model::Interaction::short_range &&
          input.model.dimension() == 2)
        account.say("That of the square lattice is Kaufman's [{}], expanded as by Beale [{}].",
                    paper::kaufman, paper::beale);
      return;
  }
  account.say(
      "Random numbers came from xoshiro256++ [{}], each stream seeded by Philox-4x64-10 [{}].",
      paper::blackman_vigna, paper::salmon);
}

void say_result(Account& account, const StoredRun& run) {
  const levels::LevelTable& table = run.table;
  if (table.system.bins_per_flip) {
    account.say(fmt::format("Energies were binned, with {} bins to the largest change of one flip.",
                            *table.system.bins_per_flip));
  }
  if (run.seeds.size() == 1) account.say(fmt::format("The seed was {}.", run.seeds[0]));
  if (run.seeds.size() > 1) {
    account.say(fmt::format("Runs with the seeds {} were pooled.", fmt::join(run.seeds, ", ")));
  }
  if (!table.finished) {
    account.say("The table is unfinished, and is not fit to publish.");
    return;
  }
  std::vector<std::string> checks;
  for (const task::Check& check : run.evidence) {
    if (check.holds) checks.push_back(check.name);
  }
  if (!checks.empty()) {
    account.say(fmt::format("These checks of equilibrium hold: {}.", fmt::join(checks, ", ")));
  }
  if (table.closure && table.closure->error > 0) {
    account.say(
        fmt::format("The logarithm of the sum of all states misses its known value by "
                    "{:+.2g} +/- {:.2g}.",
                    table.closure->misfit, table.closure->error));
  }
  if (table.ground) {
    account.say(table.ground->proven ? "The lowest energy is proven."
                                     : "The lowest energy that was found is not proven to be the "
                                       "ground state's.");
  }
}

void say_curves(Account& account, const thermo::Request& request) {
  if (!request.kappa.empty()) {
    account.say("The curves are those of the Kaniadakis entropy [{}].", paper::kaniadakis);
  } else if (request.entropy == "renyi") {
    account.say("The curves are those of the Renyi entropy.");
  } else if (std::ranges::all_of(request.q, [](double q) { return q == 1; })) {
    account.say("The curves are those of Boltzmann-Gibbs statistics.");
  } else {
    account.say(fmt::format("The curves are those of the Tsallis entropy [{{}}], with {} averages, "
                            "as in [{{}}].",
                            word_of(request.averages, averages_words)),
                paper::tsallis, paper::salazar_toral);
  }
  account.end_paragraph();
}

}  // namespace

std::string methods_text(const StoredRun& run) {
  Account account;
  account.say(
      fmt::format("qdos {} was used for the {}, with {} sites. resolved.yaml has its input.",
                  program_version(), model_name(run.input.model), run.input.model.spins()));
  account.end_paragraph();
  const methods::Settings& method = run.input.method;
  // A table that was pooled or taken over does not tell in which ways, or by which release.
  const bool sampled_elsewhere =
      run.seeds.size() > 1 || (method.variant != methods::Variant::classic && run.windows.empty());
  if (method.name == methods::Name::how && sampled_elsewhere) {
    say_windows(account);
    account.say("That was done by earlier runs, whose inputs and releases give the details.");
  } else {
    say_method(account, run.input, method.name);
  }
  say_result(account, run);
  account.end_paragraph();
  if (run.input.thermodynamics) say_curves(account, *run.input.thermodynamics);
  return account.text();
}

std::string methods_text(const RunInput& example,
                         const std::map<methods::Name, std::size_t>& runs) {
  Account account;
  account.say(fmt::format("qdos {} was used for a study of the {}. study.yaml has its inputs.",
                          program_version(), model_name(example.model)));
  if (example.model.disorder) {
    account.say("The errors of averages over disorder come from the scatter of the samples.");
  }
  account.end_paragraph();
  for (const auto& [method, count] : runs) {
    account.say(
        fmt::format("The method `{}` made {} of the runs.", word_of(method, method_words), count));
    say_method(account, example, method);
    account.end_paragraph();
  }
  if (example.thermodynamics) say_curves(account, *example.thermodynamics);
  return account.text();
}

}  // namespace qdos::io
