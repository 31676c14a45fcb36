#include "methods/enumerate/species_slice.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <map>
#include <utility>

#include "methods/cells.hpp"
#include "model/species.hpp"

namespace qdos::methods::enumerate {

namespace {

constexpr int octave_bits = 5;

/// Rises with the height, by 2^octave_bits for each doubling.
int octave_part(std::uint64_t height) {
  const int shift = std::max(0, static_cast<int>(std::bit_width(height)) - octave_bits - 1);
  return (shift << octave_bits) + static_cast<int>(height >> shift);
}

/// The others have about a million states, which take a few milliseconds.
int prefix_sites(const model::Model& model) {
  return std::max(0, model.spins() - static_cast<int>(20 / std::log2(model.spec().states)));
}

class SpeciesWorker final : public task::Worker {
 public:
  SpeciesWorker(const model::Model& model, SpeciesSlice slice)
      : model_(model),
        species_(*model.species()),
        cells_(model),
        slice_(std::move(slice)),
        sums_(piece_count(model)),
        colours_(model.spins()),
        counts_(species_.states()) {
    for (const SpeciesSums& sums : slice_.pieces) sums_.at(sums.piece) = sums;
    if (!slice_.pieces.empty()) lowest_ = slice_.pieces.front().least;
    for (int cell = 0; cell <= cells_.size(); ++cell) edges_.push_back(cells_.lower_edge(cell));
  }

  bool advance() override {
    if (slice_.next >= prefix_count(model_)) return false;
    const int sites = prefix_sites(model_);
    std::ranges::fill(counts_, 0);
    model::Energy energy = 0;
    std::uint64_t digits = slice_.next;
    for (int site = 0; site < sites; ++site, digits /= species_.states()) {
      ++counts_[colours_[site] = digits % species_.states()];
      energy += added(site, colours_[site]);
    }
    descend(sites, energy);
    slice_.next += slice_.stride;
    return slice_.next < prefix_count(model_);
  }

  [[nodiscard]] double fraction() const override {
    return std::min(1.0,
                    static_cast<double>(slice_.next) / static_cast<double>(prefix_count(model_)));
  }

  [[nodiscard]] task::Bytes save() const override {
    SpeciesSlice saved = slice_;
    saved.pieces.clear();
    for (int piece = 0; piece < std::ssize(sums_); ++piece) {
      if (sums_[piece].count > 0) saved.pieces.emplace_back(sums_[piece]).piece = piece;
    }
    return task::pack(saved);
  }

 private:
  /// By a site in this state, and its bonds to the sites before it.
  [[nodiscard]] model::Energy added(int site, int state) const {
    model::Energy energy = species_.own(site)[state];
    for (const model::Species::Link& link : species_.links(site)) {
      if (link.site < site) energy += species_.row(link, colours_[link.site])[state];
    }
    return energy;
  }

  void descend(int site, model::Energy energy) {
    for (int state = 0; state < species_.states(); ++state) {
      ++counts_[colours_[site] = state];
      const model::Energy sum = energy + added(site, state);
      site + 1 < model_.spins() ? descend(site + 1, sum) : enter(sum);
      --counts_[state];
    }
  }

  void enter(model::Energy energy) {
    if (energy < lowest_) {
      lowest_ = energy;
      slice_.lowest_state = model::pack_colours(colours_);
    }
    // Successive states lie close together.
    while (energy < edges_[cell_]) --cell_;
    while (energy >= edges_[cell_ + 1]) ++cell_;
    const model::Energy height = energy - slice_.ground;
    const double magnetization = species_.magnetization(counts_);
    sums_[cell_ + (model_.exact_levels() ? 0 : octave_part(height))].add(
        {0, 1, energy, energy, static_cast<double>(height), std::abs(magnetization),
         levels::moments_of(magnetization)});
  }

  const model::Model& model_;
  const model::Species& species_;
  Cells cells_;
  std::vector<model::Energy> edges_;  // Of the cells.
  int cell_ = 0;
  SpeciesSlice slice_;
  std::vector<SpeciesSums> sums_;  // By piece.
  model::Energy lowest_ = SpeciesSums().least;
  model::Colours colours_;
  std::vector<int> counts_;  // Of the sites so far, by state.
};

}  // namespace

void SpeciesSums::add(const SpeciesSums& other) {
  count += other.count;
  least = std::min(least, other.least);
  greatest = std::max(greatest, other.greatest);
  height += other.height;
  abs_m += other.abs_m;
  levels::add_scaled(moments, 1, other.moments);
}

void SpeciesSlice::add(const SpeciesSlice& other) {
  if (pieces.empty() || other.pieces.at(0).least < pieces.front().least) {
    lowest_state = other.lowest_state;
  }
  std::map<int, SpeciesSums> all;
  for (const SpeciesSums& sums : pieces) all[sums.piece] = sums;
  for (const SpeciesSums& sums : other.pieces) {
    all.try_emplace(sums.piece, SpeciesSums{sums.piece}).first->second.add(sums);
  }
  pieces.clear();
  for (const auto& [piece, sums] : all) pieces.push_back(sums);
}

std::uint64_t prefix_count(const model::Model& model) {
  std::uint64_t count = 1;
  for (int site = 0; site < prefix_sites(model); ++site) count *= model.spec().states;
  return count;
}

std::size_t piece_count(const model::Model& model) {
  return Cells(model).size() + (model.exact_levels() ? 0 : 64 << octave_bits);
}

std::unique_ptr<task::Worker> open_species_slice(const model::Model& model, SpeciesSlice slice) {
  return std::make_unique<SpeciesWorker>(model, std::move(slice));
}

}  // namespace qdos::methods::enumerate
