// 32 walkers of a short-range lattice at once, each in its own window.
//
// The weights act by slice sampling. Before a sweep each lane draws an interval of levels around
// its energy, and then makes every flip that stays inside it. So a sweep needs no random numbers,
// and it permutes the interval's states, which keeps them equally likely.
#include <algorithm>
#include <cmath>
#include <numeric>

#include "methods/how/walk.hpp"
#include "model/lane_kernels.hpp"
#include "model/lattice.hpp"

namespace qdos::methods::how {

namespace {

using model::lane_count;

class LanesWorker final : public WalkWorker {
 public:
  LanesWorker(const model::Model& model, const Walk& walk)
      : WalkWorker(walk, Cells(model)),
        model_(model),
        dimension_(model.spec().dimension),
        order_(model.spins()) {
    for (int lane = 0; lane < lane_count; ++lane) {
      const std::vector<float>& ln_weights = walk.walkers.at(lane).ln_weights;
      const double largest = std::ranges::max(ln_weights);
      for (const float ln : ln_weights) weights_[lane].push_back(std::exp(ln - largest));
    }
  }

 private:
  void run(Walk& walk, std::int64_t end, Tally& tally) override {
    if (sites_.empty()) load(walk);
    draw_itinerary(walk.random);
    for (std::int64_t step = walk.position; step < end; ++step) {
      sweep(walk);
      if (step >= 0) take_snapshots(tally);
    }
    for (int lane = 0; lane < lane_count; ++lane) {
      walk.walkers[lane].spins = model::pack_spins(
          model_.spins(), [&](int site) { return sites_[site].lanes[lane] != 0; });
    }
  }

  void load(Walk& walk) {
    sites_.resize(model_.spins());
    if (dimension_ == 1) spare_.resize(model_.spins());
    for (int lane = 0; lane < lane_count; ++lane) {
      const model::SpinState state = take_up(model_, walk.walkers[lane], walk.random);
      levels_[lane] = model_.bins().of(state.energy());
      for (int site = 0; site < model_.spins(); ++site) {
        sites_[site].lanes[lane] = state.spins()[site] < 0 ? -1 : 0;
      }
    }
  }

  /// One colour of the checkerboard, then the other, each in a random order: the energy that one
  /// flip frees is then spent far away.
  void draw_itinerary(task::Random& random) {
    for (int i = 0; i < model_.spins(); ++i) {
      order_[i] = i;
      std::swap(order_[i], order_[random.below(i + 1)]);
    }
    const model::Lattice lattice(model_.spec());
    offsets_.clear();
    for (const int colour : {0, 1}) {
      second_colour_ = offsets_.size();
      for (const std::uint32_t site : order_) {
        if (lattice.colour(static_cast<int>(site)) != colour) continue;
        offsets_.push_back(site * sizeof(model::LaneSite));
        for (const model::Neighbour& neighbour : model_.neighbours(static_cast<int>(site))) {
          offsets_.push_back(neighbour.site * sizeof(model::LaneSite));
        }
      }
    }
  }

  [[nodiscard]] model::Itinerary itinerary(std::size_t from, std::size_t to) const {
    return {std::span(offsets_).subspan(from, to - from), dimension_};
  }

  /// The levels around the lane's own whose weight exceeds a random fraction of its own. A randomly
  /// placed grid cuts them short: with no flips barred, a sweep would only invert the state.
  void draw_interval(int lane, Walk& walk, model::LaneIntervals& intervals) const {
    const int grid = 2 * dimension_ + 2;
    const std::vector<double>& weights = weights_[lane];
    const int place = levels_[lane] - walk.walkers[lane].first_cell;
    const double floor = walk.random.uniform() * weights[place];
    const int start = place - walk.random.below(grid);
    const int last = std::min(start + grid, static_cast<int>(weights.size())) - 1;
    int low = place;
    int high = place;
    while (low > std::max(start, 0) && weights[low - 1] >= floor) --low;
    while (high < last && weights[high + 1] >= floor) ++high;
    intervals.room[lane] = high - place;
    intervals.width[lane] = high - low;
  }

  void sweep(Walk& walk) {
    model::LaneIntervals intervals;
    for (int lane = 0; lane < lane_count; ++lane) {
      draw_interval(lane, walk, intervals);
      levels_[lane] += intervals.room[lane];
    }
    // Leaving out a random site at each end lets any single flip be composed from sweeps.
    const std::size_t stride = 2 * dimension_ + 1;
    const std::size_t gap = stride * walk.random.below(model_.spins());
    const std::size_t resume = std::min(offsets_.size(), gap + stride * walk.random.below(3));
    model::flip_within(sites_.data(), itinerary(0, gap), intervals);
    model::flip_within(sites_.data(), itinerary(resume, offsets_.size()), intervals);
    for (int lane = 0; lane < lane_count; ++lane) levels_[lane] -= intervals.room[lane];
    if (dimension_ == 1) {
      model::shuffle_walls(sites_.data(), order_, walk.random.below(model_.spins()), spare_.data());
      sites_.swap(spare_);
    }
  }

  void take_snapshots(Tally& tally) const {
    model::LaneCounts counts;
    model::count_lanes(sites_.data(), itinerary(0, second_colour_), counts);
    const model::LaneCounts::Row first_down = counts.down;
    model::count_lanes(sites_.data(), itinerary(second_colour_, offsets_.size()), counts);

    const int spins = model_.spins();
    const int top = 2 * dimension_;
    for (int lane = 0; lane < lane_count; ++lane) {
      const std::span<std::uint64_t> row = tally.row(levels_[lane]);
      ++row[column::visits];
      row[column::abs_m] += std::abs(spins - 2 * counts.down[lane]);
      row[column::mirror_abs_m] += std::abs(2 * counts.down[lane] - 4 * first_down[lane]);
      // A flip in column j has top - j broken bonds, and level k has 2k of them, each with two
      // ends. That and the total give the two columns that were not counted.
      int uncounted = spins;
      int ends = 4 * levels_[lane];
      for (int j = 0; j < top - 1; ++j) {
        row[column::jumps + j] += counts.flips[j][lane];
        uncounted -= counts.flips[j][lane];
        ends -= (top - j) * counts.flips[j][lane];
      }
      row[column::jumps + top - 1] += ends;
      row[column::jumps + top] += uncounted - ends;
    }
  }

  const model::Model& model_;
  int dimension_;
  std::array<std::vector<double>, lane_count> weights_;
  std::array<int, lane_count> levels_{};
  std::vector<model::LaneSite> sites_;
  std::vector<model::LaneSite> spare_;
  std::vector<std::uint32_t> order_;
  std::vector<std::uint32_t> offsets_;
  std::size_t second_colour_ = 0;
};

}  // namespace

std::unique_ptr<task::Worker> open_lanes(const model::Model& model, const Walk& walk) {
  return std::make_unique<LanesWorker>(model, walk);
}

}  // namespace qdos::methods::how
