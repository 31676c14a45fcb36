// For figure 4 of tools/figures: the bins that one spin flip reaches from states in a given bin.
//
// usage: flip-jumps INPUT BIN
// Prints the CSV columns bin,flips. The states come from a random walk that may not pass that bin.

#include <exception>
#include <iostream>
#include <map>
#include <stdexcept>

#include "io/input/input.hpp"
#include "model/spin_state.hpp"
#include "qdos/io/values.hpp"
#include "task/random.hpp"

namespace {

std::map<int, long> count_jumps(const qdos::model::Model& model, int bin) {
  constexpr int steps = 200'000;
  qdos::model::SpinState state(model);
  qdos::task::Random random(1, {});
  const auto bin_after = [&](int site) {
    return model.bins().of(state.energy() + state.flip_change(site));
  };
  std::map<int, long> flips;
  for (int step = 0; step < steps; ++step) {
    const int chosen = random.below(model.spins());
    const int reached = bin_after(chosen);
    if (reached <= bin) state.flip(chosen);
    if (reached != bin) continue;
    for (int site = 0; site < model.spins(); ++site) ++flips[bin_after(site)];
  }
  if (flips.empty()) throw std::runtime_error("the walk met no state in that bin");
  return flips;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    if (argc != 3) throw std::invalid_argument("usage: flip-jumps INPUT BIN");
    const qdos::model::Model model(qdos::io::read_input(argv[1]).runs.front().model);
    const auto bin = qdos::io::parse_integer(argv[2], model.lowest_bin(), model.highest_bin());
    const std::map<int, long> jumps = count_jumps(model, static_cast<int>(bin));
    std::cout << "bin,flips\n";
    for (const auto& [reached, flips] : jumps) std::cout << reached << ',' << flips << '\n';
  } catch (const std::exception& error) {
    std::cerr << "flip-jumps: " << error.what() << '\n';
    return dynamic_cast<const std::invalid_argument*>(&error) != nullptr ? 2 : 1;
  }
  return 0;
}
