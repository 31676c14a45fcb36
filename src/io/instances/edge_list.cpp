#include "io/instances/edge_list.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <utility>

#include "io/instances/numbering.hpp"
#include "io/text/lines.hpp"
#include "io/text/text.hpp"
#include "model/decimal.hpp"

namespace qdos::io {
namespace {

// A matrix that was computed, such as a product, is symmetric only to this relative difference.
constexpr double mirror_noise = 1e-12;

using Pair = std::pair<int, int>;

/// The entries of one pair. `line` is that of the first.
struct Slot {
  std::vector<double> values;
  int line = 0;
};
using Slots = std::map<Pair, Slot>;

std::string pair_text(const Pair& pair, const Labels& labels) {
  const auto name = [&](int site) {
    return all_digits(labels.of(site)) ? labels.of(site) : shown(labels.of(site));
  };
  return pair.first == pair.second
             ? fmt::format("spin {} has a field", name(pair.first))
             : fmt::format("spins {} and {} are coupled", name(pair.first), name(pair.second));
}

Slots gather(const Listing& listing, const Numbering& numbering, std::optional<Repeats> repeats) {
  Slots slots;
  for (std::size_t k = 0; k < listing.entries.size(); ++k) {
    const Listed& entry = listing.entries[k];
    Pair pair = numbering.sites[k];
    if (!listing.matrix && pair.first > pair.second) std::swap(pair.first, pair.second);
    Slot& slot = slots.try_emplace(pair, Slot{{}, entry.line}).first->second;
    if (slot.values.empty() || repeats == Repeats::add) {
      slot.values.push_back(entry.value);
      continue;
    }
    const bool equal = slot.values.front() == entry.value;
    if (equal && repeats == Repeats::same) continue;
    refuse_line(entry.line,
                fmt::format("{} on line {} too{}", pair_text(pair, numbering.labels), slot.line,
                            equal ? "; set model.repeats to same if that is one term listed twice, "
                                    "or to add if the two add up"
                                  : ", with another value; remove one of the lines, or set "
                                    "model.repeats to add if the two add up"));
  }
  return slots;
}

void check_count(const Counts& counts, const Listing& listing, const Numbering& numbering,
                 std::size_t distinct) {
  const auto bonds =
      std::ranges::count_if(numbering.sites, [](Pair pair) { return pair.first != pair.second; });
  // Programs differ in whether they count fields and repeats.
  for (const auto found : {std::ssize(listing.entries), bonds, std::ptrdiff_t(distinct)}) {
    if (found == counts.entries.value_or(found)) return;
  }
  refuse_line(counts.line,
              fmt::format("gives the counts of spins and bonds as {} and {}, but {} lines follow; "
                          "mend the count, or add what is missing",
                          counts.spins, *counts.entries, listing.entries.size()));
}

/// Leaves one slot a pair, with i <= j. Unless the user says otherwise, all pairs must have their
/// value in both triangles, or all in one.
void fold_triangles(Slots& slots, const Labels& labels, std::optional<Repeats> repeats,
                    Reading& reading) {
  std::erase_if(slots, [](const auto& slot) { return slot.second.values == std::vector{0.0}; });
  const auto mirrored = [&](const auto& slot) {
    const auto [i, j] = slot.first;
    return i != j && slots.contains({j, i});
  };
  const bool any_mirrored = std::ranges::any_of(slots, mirrored);
  if (any_mirrored && repeats == Repeats::add) {
    reading.notes.emplace_back("each pair has the sum of its entries in the two triangles");
  }
  Slots folded;
  for (const auto& [pair, slot] : slots) {
    const auto [i, j] = pair;
    const auto [place, added] = folded.emplace(std::minmax(i, j), slot);
    std::vector<double>& values = place->second.values;
    if (repeats == Repeats::add) {
      if (!added) values.insert(values.end(), slot.values.begin(), slot.values.end());
      continue;
    }
    const double own = slot.values.front();
    const double other = added ? 0 : values.front();
    const bool alone = i != j && !slots.contains({j, i});
    if (added ? !alone || !any_mirrored || repeats == Repeats::same
              : std::abs(own - other) <= mirror_noise * std::abs(own)) {
      continue;
    }
    refuse_line(slot.line,
                fmt::format("{} by {} here, and by {} across the diagonal, so the matrix is "
                            "neither symmetric nor triangular; mend it, or set model.repeats to "
                            "add if the two triangles add up",
                            pair_text(pair, labels), own, other));
  }
  slots = std::move(folded);
}

double sum_of(const Slot& slot, bool twice) {
  if (slot.values.size() == 1 && !twice) return slot.values.front();
  return at_place(line_place(slot.line) + ": the sum of its repeats", [&] {
    return checked_coupling((twice ? 2 : 1) * model::decimal_sum(slot.values));
  });
}

}  // namespace

std::vector<int> spins_to_name(int spins, const std::vector<model::Bond>& bonds,
                               const std::vector<model::SiteField>& fields, const Labels& labels) {
  if (labels.first == 0 && labels.names.empty()) return {};
  std::vector<char> named(spins, 0);
  for (const model::Bond& bond : bonds) named[bond.i] = named[bond.j] = 1;
  for (const model::SiteField& own : fields) named[own.site] = 1;
  std::vector<int> sites;
  // Given N, the last number alone shows that they start from 1.
  for (int site = labels.names.empty() ? spins - 1 : 0; site < spins; ++site) {
    if (named[site] == 0) sites.push_back(site);
  }
  return sites;
}

EdgeList assemble(const Listing& listing, const InstanceKeys& keys) {
  const auto refuse_empty = [] {
    throw std::invalid_argument("needs a list of couplings with at least one J or h that is not 0");
  };
  if (listing.entries.empty()) refuse_empty();
  EdgeList edges{.convention = keys.convention.value_or(model::Convention::qdos),
                 .reading = listing.reading};
  edges.reading.summary = listing.format;
  const Numbering numbering = number_spins(listing, keys.size, edges.reading);
  if (numbering.spins < 2) {
    throw std::invalid_argument("has only one spin, and a model needs two or more");
  }
  edges.spins = numbering.spins;
  edges.labels = numbering.labels;
  Slots slots = gather(listing, numbering, keys.repeats);
  if (listing.counts) check_count(*listing.counts, listing, numbering, slots.size());
  if (listing.counts && !listing.matrix) edges.counts_line = listing.counts->line;
  if (listing.matrix) fold_triangles(slots, edges.labels, keys.repeats, edges.reading);

  std::vector<int> loop_lines;
  for (const auto& [pair, slot] : slots) {
    const double value = sum_of(slot, keys.pairs == Pairs::twice && pair.first != pair.second);
    if (value == 0) continue;
    if (pair.first != pair.second) {
      edges.bonds.push_back({pair.first, pair.second, value});
    } else if (edges.convention == model::Convention::max_cut) {
      loop_lines.push_back(slot.line);
    } else {
      edges.fields.push_back({pair.first, value});
    }
  }
  if (edges.bonds.empty() && edges.fields.empty()) refuse_empty();
  const std::size_t unnamed =
      spins_to_name(edges.spins, edges.bonds, edges.fields, edges.labels).size();
  if (edges.bonds.size() + edges.fields.size() + unnamed > max_bonds) {
    throw std::invalid_argument(
        fmt::format("has more bonds and fields than the limit of {}", max_bonds));
  }
  if (!loop_lines.empty()) {
    edges.reading.warnings.push_back(fmt::format(
        "line {}: an edge from a vertex to itself is in no cut, and is left out ({} in all)",
        std::ranges::min(loop_lines), loop_lines.size()));
  }
  return edges;
}

}  // namespace qdos::io
