// Baseline: one Wang-Landau walker with the 1/t schedule of Belardinelli and Pereyra, on cached
// local fields.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <ctime>
#include <numbers>

#include "baseline.hpp"
#include "model/spin_state.hpp"
#include "task/random.hpp"

namespace {

double cpu_seconds() { return static_cast<double>(std::clock()) / CLOCKS_PER_SEC; }

/// A short-range lattice, with all of a flip inline.
template <int Neighbours>
class LatticeState {
 public:
  explicit LatticeState(const qdos::model::Model& model) : sites_(model.spins()) {
    for (int site = 0; site < model.spins(); ++site) {
      for (int k = 0; k < Neighbours; ++k) sites_[site].others[k] = model.neighbours(site)[k].site;
    }
  }
  [[nodiscard]] int energy() const { return energy_; }
  [[nodiscard]] int flip_change(int site) const {
    return 2 * sites_[site].spin * sites_[site].field;
  }
  void flip(int site) {
    energy_ += flip_change(site);
    const int spin = sites_[site].spin *= -1;
    for (const int other : sites_[site].others) sites_[other].field += 2 * spin;
  }

 private:
  struct Site {
    int spin = 1;
    int field = Neighbours;
    std::array<int, Neighbours> others{};
  };
  std::vector<Site> sites_;
  int energy_ = 0;
};

template <class State>
void sample(const qdos::model::Model& model, double seconds, std::uint64_t seed) {
  constexpr int batch = 100'000;
  State state(model);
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
      // The logarithm does not wait for the walk, and leaves one branch to mispredict.
      const std::uint64_t draw = random.next();
      const auto site = static_cast<int>((draw >> 32) * spins >> 32);
      const float ln_uniform = std::log((static_cast<float>(draw & 0xffffffffU) + 1) * 0x1p-32F);
      const auto energy = static_cast<double>(state.energy() + state.flip_change(site));
      const auto target = static_cast<int>(energy * per_energy);
      if (ln_uniform <= ln_omega[bin] - ln_omega[target]) {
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
        const qdos::model::Model model(spec);
        const auto program = !model.dense() && spec.dimension() == 2
                                 ? sample<LatticeState<4>>
                                 : sample<qdos::model::SpinState>;
        program(model, std::stod(words.at(0)), std::stoull(words.at(1)));
      });
}
