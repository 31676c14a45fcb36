// Baseline: one Wang-Landau walker with the 1/t schedule of Belardinelli and Pereyra, on cached
// local fields.
#include <algorithm>
#include <ctime>
#include <numbers>

#include "baseline.hpp"
#include "qdos/model/spin_state.hpp"
#include "qdos/task/random.hpp"

namespace {

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

void sample(const qdos::model::Spec& spec, double seconds, std::uint64_t seed) {
  constexpr int batch = 100'000;
  const qdos::model::Model model(spec);
  qdos::model::SpinState state(model);
  qdos::task::Random random(seed, {});
  const double per_energy = (1 + 1e-15) / model.bins().width();
  const int spins = model.spins();

  std::vector<double> ln_omega(model.highest_bin() + 1);
  std::vector<double> at_last_halving = ln_omega;
  double increment = 1;
  bool halving = true;
  double attempts = 0;
  for (int bin = 0; cpu_seconds() < seconds;) {
    for (int attempt = 0; attempt < batch; ++attempt) {
      const int site = random.below(spins);
      const auto energy = static_cast<double>(state.energy() + state.flip_change(site));
      const auto target = static_cast<int>(energy * per_energy);
      if (random.accept(ln_omega[bin] - ln_omega[target])) {
        state.flip(site);
        bin = target;
      }
      ln_omega[bin] += increment;
    }
    attempts += batch;
    const auto found = [](double value) { return value > 0; };
    const auto revisited = [](double now, double then) { return now == 0 || now > then; };
    if (halving && std::ranges::equal(ln_omega, at_last_halving, revisited)) {
      increment /= 2;
      at_last_halving = ln_omega;
    }
    const double inverse_time =
        static_cast<double>(std::ranges::count_if(ln_omega, found)) / attempts;
    halving = halving && increment > inverse_time;
    if (!halving) increment = inverse_time;
  }
  fmt::print(stderr, "{:.2f} ns per attempt\n", 1e9 * cpu_seconds() / attempts);
  fmt::print("bin,ln_omega\n");
  for (std::size_t bin = 0; bin < ln_omega.size(); ++bin) {
    if (ln_omega[bin] > 0)
      fmt::print("{},{}\n", bin, ln_omega[bin] - ln_omega[0] + std::numbers::ln2);
  }
}

}  // namespace

int main(int argc, char** argv) {
  return qdos::measure::run_on_model(
      {argv, argv + argc}, "SECONDS SEED", [](const qdos::model::Spec& spec, const auto& words) {
        sample(spec, std::stod(words.at(0)), std::stoull(words.at(1)));
      });
}
