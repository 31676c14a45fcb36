#include "model/forest.hpp"

#include <algorithm>
#include <numeric>
#include <span>

namespace qdos::model {

namespace {

/// The terms at each site, in their order.
class Incidence {
 public:
  Incidence(int spins, const std::vector<Term>& terms) : first_(spins + 1) {
    for (const Term& term : terms) {
      ++first_[term.i];
      if (!is_field(term)) ++first_[term.j];
    }
    std::partial_sum(first_.begin(), first_.end(), first_.begin());
    terms_.resize(first_.back());
    for (std::size_t k = terms.size(); k-- > 0;) {
      terms_[--first_[terms[k].i]] = &terms[k];
      if (!is_field(terms[k])) terms_[--first_[terms[k].j]] = &terms[k];
    }
  }

  [[nodiscard]] std::span<const Term* const> at(int site) const {
    return std::span(terms_).subspan(first_[site], first_[site + 1] - first_[site]);
  }

 private:
  std::vector<std::size_t> first_;
  std::vector<const Term*> terms_;
};

struct Tree {
  std::vector<int> sites;
  bool has_field = false;
  double alignment = 0;  ///< Σ h s
};

/// Sets the spins, which are 0 until reached, of all that is joined to the root.
Tree grow(const Incidence& incidence, int root, int sign, std::vector<int>& spins) {
  Tree tree;
  spins[root] = 1;
  for (std::vector<int> open{root}; !open.empty();) {
    const int site = tree.sites.emplace_back(open.back());
    open.pop_back();
    for (const Term* term : incidence.at(site)) {
      if (is_field(*term)) {
        tree.has_field = true;
        tree.alignment += term->coupling * sign * spins[site];
      }
      const int other = term->i + term->j - site;
      if (spins[other] != 0) continue;
      spins[other] = term->coupling * sign > 0 ? spins[site] : -spins[site];
      open.push_back(other);
    }
  }
  return tree;
}

}  // namespace

bool satisfies(const PackedSpins& state, const std::vector<Term>& terms, int sign) {
  return std::ranges::all_of(terms, [&](const Term& term) {
    return is_broken(term, state) == (term.coupling * sign < 0);
  });
}

Forest span_forest(int spins, const std::vector<Term>& terms, int sign) {
  const Incidence incidence(spins, terms);
  Forest forest;
  std::vector<int> values(spins);
  for (int root = 0; root < spins; ++root) {
    if (values[root] != 0) continue;
    const Tree tree = grow(incidence, root, sign, values);
    forest.connected = root == 0;
    if (!tree.has_field) ++forest.trees;
    if (tree.alignment >= 0) continue;
    for (const int site : tree.sites) values[site] = -values[site];
  }
  forest.state = pack_spins(spins, [&](int site) { return values[site] < 0; });
  forest.frustrated = !satisfies(forest.state, terms, sign);
  return forest;
}

}  // namespace qdos::model
