#include "methods/how/estimator/residuals.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <numeric>
#include <utility>

#include "methods/how/estimator/balance.hpp"

namespace qdos::methods::how {

namespace {

/// Earlier rounds were measured against the means of their day, which leaves a common offset.
template <class Value>
ByReplica centred(const std::array<Value, replicas>& values, double divisor) {
  ByReplica result;
  std::ranges::copy(values, result.begin());
  const double mean = std::reduce(result.begin(), result.end()) / replicas;
  const double scale = std::sqrt(replicas / (replicas - 1.0)) / divisor;
  for (double& value : result) value = scale * (value - mean);
  return result;
}

/// What each replica has seen in one row of the counts.
struct RowSample {
  ReplicaSet visitors = 0;
  ByReplica visits{};
  std::vector<ByReplica> flips;  ///< By jump.
};

/// Reads all tallies side by side, row by row.
class RowReader {
 public:
  RowReader(const std::vector<ReplicaTally>& tallies, int reach) {
    for (const ReplicaTally& each : tallies) {
      waiting_.push_back({{*each.tally, reach}, each.replica, 1.0 / each.tally->whole_flip});
    }
    std::ranges::stable_sort(waiting_, std::greater{}, &Source::cell);
  }

  /// Calls on_visits(replica, visits) for each tally that has the cell, and adds its flips to the
  /// sample. The cells must rise from call to call.
  void read(int cell, RowSample& sample, const auto& on_visits) {
    for (; !waiting_.empty() && waiting_.back().cell() <= cell; waiting_.pop_back()) {
      open_.push_back(waiting_.back());
    }
    bool any_ended = false;
    for (Source& source : open_) {
      if (source.cell() != cell) continue;
      const Visits visits =
          source.reader.read([flips = sample.flips.data(), replica = source.replica,
                              flip = source.flip](int jump, std::int64_t count) {
            flips[jump][replica] += flip * static_cast<double>(count);
          });
      sample.visitors |= ReplicaSet{1} << source.replica;
      sample.visits[source.replica] += static_cast<double>(visits.count);
      on_visits(source.replica, visits);
      any_ended |= source.ended();
    }
    if (any_ended) std::erase_if(open_, std::mem_fn(&Source::ended));
  }

 private:
  struct Source {
    TallyReader reader;
    int replica;
    double flip;  // What one count stands for.

    [[nodiscard]] int cell() const { return reader.cell(); }
    [[nodiscard]] bool ended() const { return cell() == TallyReader::past_the_end; }
  };

  std::vector<Source> waiting_;  // The next to begin is the last.
  std::vector<Source> open_;
};

/// What flips beyond the expected ones do to the imbalances of their two ends. A piece that is cut
/// off counts too, since its tallies will once it is linked.
class Influence {
 public:
  Influence(const Counts& counts, const Estimate& estimate)
      : counts_(counts),
        balance_(counts),
        odds_(balance_, estimate.ln_omega),
        pieces_(find_pieces(counts)) {}

  /// Each of the cells of a row has the whole surplus of flips by this jump.
  void spread(Span row, int jump, const ByReplica& surplus,
              std::vector<ByReplica>& imbalance) const {
    const int last = std::min(row.last, counts_.size() - 1 - jump);
    for (int from = std::max(row.first, -jump); from <= last; ++from) {
      const int to = from + jump;
      if (pieces_[to] != pieces_[from]) continue;
      const double weight = balance_.scale(from) * odds_.share_of_reverse(from, to);
      add_scaled(imbalance[to], weight, surplus);
      add_scaled(imbalance[from], -weight, surplus);
    }
  }

 private:
  const Counts& counts_;
  Balance balance_;
  Odds odds_;
  std::vector<int> pieces_;
};

/// A block's errors count only in sums over many, so its neighbours' visitors serve it as well.
Span with_neighbours(const Counts& counts, int cell) {
  const Blocks& blocks = counts.blocks();
  if (!blocks.hold(cell)) return {cell, cell};
  const int block = blocks.index_of(cell);
  return {blocks[std::max(0, block - 1)].first,
          std::min(blocks[std::min(block + 1, blocks.count() - 1)].last, counts.size() - 1)};
}

}  // namespace

Residuals::Residuals(const Counts& counts, bool mirrored)
    : visitors(counts.size()),
      imbalance(counts.size()),
      excess(mirrored ? observable::mirrored : observable::unmirrored) {
  for (auto& by_row : excess) by_row.resize(counts.row_count());
}

void Residuals::add(const std::vector<ReplicaTally>& tallies, const Counts& counts,
                    const Estimate& estimate) {
  const int reach = counts.reach();
  const Influence influence(counts, estimate);
  RowReader reader(tallies, reach);
  RowSample sample{.flips = std::vector<ByReplica>(jump_count(reach))};
  for (Span row{0, -1}; row.last + 1 < counts.size();) {
    const int cell = row.last + 1;
    row = {cell, std::min(counts.blocks().around(cell).last, counts.size() - 1)};
    if (counts.visits(cell) == 0) continue;
    std::array<double, observable::mirrored> means{};
    for (int k = 0; k < std::ssize(excess); ++k) means[k] = counts.mean(cell, k);
    reader.read(cell, sample, [&](int replica, const Visits& theirs) {
      for (int k = 0; k < std::ssize(excess); ++k) {
        excess[k][counts.row_of(cell)][replica] +=
            static_cast<float>(theirs.sum(k) - static_cast<double>(theirs.count) * means[k]);
      }
    });
    if (sample.visitors == 0) continue;

    const Span near = with_neighbours(counts, cell);
    for (int at = near.first; at <= near.last; ++at) visitors[at] |= sample.visitors;
    for (int jump = -reach; jump <= reach; ++jump) {
      const double pooled = counts.flips(cell, cell + jump);
      // Only in a block can flips add up to none.
      if (pooled == 0 && !counts.blocks().hold(cell)) continue;
      ByReplica surplus = std::exchange(sample.flips[reach + jump], {});
      if (pooled == 0 || jump == 0) continue;
      add_scaled(surplus, -pooled / counts.visits(cell), sample.visits);
      influence.spread(row, jump, surplus, imbalance);
    }
    sample.visitors = 0;
    sample.visits = {};
  }
}

Deviations::Deviations(const Residuals& residuals, const Counts& counts, const Estimate& estimate)
    : residuals_(residuals), counts_(counts) {
  ln_omega_.reserve(residuals.imbalance.size());
  for (const ByReplica& values : residuals.imbalance) ln_omega_.push_back(centred(values, 1));
  response(counts, estimate).solve(ln_omega_);
}

ByReplica Deviations::observable(int cell, int observable) const {
  return centred(residuals_.excess[observable][counts_.row_of(cell)],
                 std::max(1.0, counts_.visits(cell)));
}

}  // namespace qdos::methods::how
