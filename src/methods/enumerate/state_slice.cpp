#include "methods/enumerate/state_slice.hpp"

#include <algorithm>
#include <boost/container_hash/hash.hpp>
#include <cmath>
#include <complex>
#include <unordered_map>
#include <utility>

#include "methods/cells.hpp"
#include "methods/enumerate/odometer.hpp"
#include "methods/observables/pair_pieces.hpp"

namespace qdos::methods::enumerate {

namespace {

/// The others have about a million states, which take a few milliseconds.
int prefix_sites(const model::Model& model) {
  return std::max(0, model.spins() - static_cast<int>(20 / std::log2(model.spec().states)));
}

class StateWorker final : public task::Worker {
 public:
  StateWorker(const model::Model& model, const Observables& observables, StateSlice slice)
      : model_(model),
        observables_(observables),
        odometer_(model),
        slice_(std::move(slice)),
        sums_(piece_count(model)),
        counts_(model.spec().states) {
    take_pieces();
    if (!slice_.pieces.empty()) lowest_ = slice_.pieces.front().least;
    for (const auto& [energy, magnetization, count] : slice_.joint) {
      joint_[{energy, magnetization}] = count;
    }
    const Cells cells(model);
    for (int cell = 0; cell <= cells.size(); ++cell) edges_.push_back(cells.lower_edge(cell));
    for (const Observable& observable : observables.of_states) {
      for (const Wave& wave : observable.waves) waves_.push_back(&wave);
    }
    amplitudes_.resize((model.spins() + 1) * waves_.size() * counts_.size());
    squares_.resize(waves_.size());
    counts_[0] = model.spins();
  }

  bool advance() override {
    if (slice_.next >= prefix_count(model_)) return false;
    odometer_.run(
        slice_.next, prefix_sites(model_), [this](int site, int state) { set(site, state); },
        [this](model::Energy energy) { enter(energy); });
    slice_.next += slice_.stride;
    return slice_.next < prefix_count(model_);
  }

  [[nodiscard]] double fraction() const override {
    return std::min(1.0,
                    static_cast<double>(slice_.next) / static_cast<double>(prefix_count(model_)));
  }

  [[nodiscard]] task::Bytes save() const override {
    StateSlice saved = slice_;
    saved.pieces = pieces();
    saved.joint.clear();
    for (const auto& [key, count] : joint_) saved.joint.push_back({key.first, key.second, count});
    std::ranges::sort(saved.joint, {},
                      [](const Alike& own) { return Key(own.energy, own.magnetization); });
    return task::pack(saved);
  }

 private:
  using Key = std::pair<model::Energy, double>;

  void take_pieces() {
    lines_.clear();
    for (const PieceSums& sums : slice_.pieces) {
      (slice_.by_energy ? lines_[sums.piece] : sums_.at(sums.piece)) = sums;
    }
  }

  [[nodiscard]] std::vector<PieceSums> pieces() const {
    std::vector<PieceSums> all;
    for (const auto& [energy, sums] : lines_) all.emplace_back(sums).piece = energy;
    std::ranges::sort(all, {}, &PieceSums::piece);
    for (int piece = 0; piece < std::ssize(sums_); ++piece) {
      if (sums_[piece].weight > 0) all.emplace_back(sums_[piece]).piece = piece;
    }
    return all;
  }

  PieceSums& sums_at(model::Energy energy) {
    if (lines_.size() > most_energies) {
      slice_.pieces = pieces();
      coarsen(model_, slice_);
      take_pieces();
    }
    if (slice_.by_energy) return lines_[energy];
    // Successive states lie close together.
    while (energy < edges_[cell_]) --cell_;
    while (energy >= edges_[cell_ + 1]) ++cell_;
    return sums_[cell_ + (model_.exact_levels() ? 0 : Octaves().part_of(energy - slice_.ground))];
  }

  /// By wave and then by state, over the sites before this one.
  std::span<std::complex<double>> amplitudes_before(int site) {
    const std::size_t size = waves_.size() * counts_.size();
    return std::span(amplitudes_).subspan(site * size, size);
  }

  void set(int site, int state) {
    --counts_[std::exchange(counted_[site], state)];
    ++counts_[state];
    if (waves_.empty()) return;
    const std::span<std::complex<double>> sums = amplitudes_before(site + 1);
    std::ranges::copy(amplitudes_before(site), sums.begin());
    for (std::size_t k = 0; k < waves_.size(); ++k) {
      sums[k * counts_.size() + state] += (*waves_[k])[site];
    }
  }

  void enter(model::Energy energy) {
    if (energy < lowest_) {
      lowest_ = energy;
      slice_.lowest_state = model::pack_state(model_.spec(), odometer_.colours());
    }
    PieceSums& sums = sums_at(energy);
    sums.add(energy, slice_.ground);
    sums.readings.resize(1 + observables_.of_states.size());
    const double magnetization = observables_.sites.magnetization(counts_);
    sums.readings[0].add(levels::Reading::of(magnetization));
    if (slice_.keeps_joint) ++joint_[{energy, magnetization}];

    for (std::size_t k = 0; k < waves_.size(); ++k) {
      squares_[k] = observables_.square(
          amplitudes_before(model_.spins()).subspan(k * counts_.size(), counts_.size()));
    }
    std::span<const double> squares = squares_;
    for (std::size_t k = 0; const Observable& observable : observables_.of_states) {
      sums.readings[++k].add(observable.read(squares.first(observable.waves.size())));
      squares = squares.subspan(observable.waves.size());
    }
  }

  const model::Model& model_;
  const Observables& observables_;
  Odometer odometer_;
  std::vector<model::Energy> edges_;  // Of the cells.
  int cell_ = 0;
  StateSlice slice_;
  std::vector<PieceSums> sums_;  // By piece.
  std::unordered_map<model::Energy, PieceSums> lines_;
  std::unordered_map<Key, std::uint64_t, boost::hash<Key>> joint_;
  model::Energy lowest_ = PieceSums().least;
  std::vector<int> counts_;  // By state, of the sites as they are in counted_.
  std::vector<int> counted_ = std::vector<int>(model_.spins());
  std::vector<const Wave*> waves_;
  std::vector<std::complex<double>> amplitudes_;
  std::vector<double> squares_;
};

}  // namespace

void coarsen(const model::Model& model, StateSlice& slice) {
  if (!std::exchange(slice.by_energy, false)) return;
  const Cells cells(model);
  for (const PieceSums& line : std::exchange(slice.pieces, {})) {
    const int piece = cells.of(line.least) + Octaves().part_of(line.least - slice.ground);
    if (slice.pieces.empty() || slice.pieces.back().piece != piece) slice.pieces.push_back({piece});
    slice.pieces.back().add(line);
  }
}

std::uint64_t state_count(const model::Model& model, int sites) {
  std::uint64_t count = 1;
  for (int site = 0; site < sites; ++site) count *= model.spec().states;
  return count;
}

std::uint64_t prefix_count(const model::Model& model) {
  return state_count(model, prefix_sites(model));
}

std::size_t piece_count(const model::Model& model) {
  return Cells(model).size() + (model.exact_levels() ? 0 : 64 << Octaves().bits);
}

std::unique_ptr<task::Worker> open_state_slice(const model::Model& model,
                                               const Observables& observables, StateSlice slice) {
  return std::make_unique<StateWorker>(model, observables, std::move(slice));
}

}  // namespace qdos::methods::enumerate
