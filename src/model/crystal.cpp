#include "model/crystal.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <numeric>
#include <stdexcept>
#include <string>
#include <tuple>

#include "model/decimal.hpp"
#include "model/disorder.hpp"
#include "model/forest.hpp"
#include "model/lattice.hpp"
#include "model/terms.hpp"

namespace qdos::model {

namespace {

using Point = Lattice::Point;

/// Distances that differ by less than this share are one. Those that differ by less than ten times
/// as much could be either.
constexpr double shell_tolerance = 1e-3;

double dot(const Position& a, const Position& b) {
  return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
}

Position cross(const Position& a, const Position& b) {
  return {a[1] * b[2] - a[2] * b[1], a[2] * b[0] - a[0] * b[2], a[0] * b[1] - a[1] * b[0]};
}

void for_each_point(const Point& low, const Point& high, const auto& visit) {
  for (int z = low[2]; z <= high[2]; ++z) {
    for (int y = low[1]; y <= high[1]; ++y) {
      for (int x = low[0]; x <= high[0]; ++x) visit(Point{x, y, z});
    }
  }
}

/// From one site of a cell to one of the cell that lies `steps` away.
struct Link {
  double length = 0;
  int from = 0;
  int to = 0;
  Point steps{};
  int shell = 0;
};

/// The infinite lattice.
class Crystal {
 public:
  explicit Crystal(const Spec& spec)
      : dimension_(spec.dimension()),
        sites_(spec.cell ? spec.cell->sites : std::vector{Position{}}) {
    if (spec.cell) std::ranges::copy(spec.cell->vectors, vectors_.begin());
    double box = 1;
    for (const Position& vector : vectors_) box *= std::sqrt(dot(vector, vector));
    const double volume = dot(vectors_[0], cross(vectors_[1], vectors_[2]));
    if (std::abs(volume) <= 10 * shell_tolerance * box) {
      throw std::invalid_argument("model.lattice: its vectors span no cell, or too flat a one");
    }
    for (int axis = 0; axis < max_dimension; ++axis) {
      duals_[axis] = cross(vectors_[(axis + 1) % 3], vectors_[(axis + 2) % 3]);
      for (double& part : duals_[axis]) part /= volume;
    }
  }

  [[nodiscard]] int basis() const { return static_cast<int>(sites_.size()); }
  [[nodiscard]] double coordinate(int site, int axis) const {
    return dot(sites_[site], duals_[axis]);
  }
  [[nodiscard]] double plane_spacing(int axis) const {
    return 1 / std::sqrt(dot(duals_[axis], duals_[axis]));
  }

  [[nodiscard]] double distance(int from, int to, const Point& steps) const {
    Position gap = offset(from, to);
    for (int axis = 0; axis < dimension_; ++axis) {
      for (int k = 0; k < max_dimension; ++k) gap[k] += steps[axis] * vectors_[axis][k];
    }
    return std::sqrt(dot(gap, gap));
  }

  /// Those of the first so many shells, each pair once, and the nearest first.
  [[nodiscard]] std::vector<Link> shells(int count) const {
    double radius = std::numeric_limits<double>::infinity();
    for (int axis = 0; axis < dimension_; ++axis) {
      radius = std::min(radius, std::sqrt(dot(vectors_[axis], vectors_[axis])));
    }
    const double least = shell_tolerance * radius;
    for (;; radius *= 1.3) {
      std::vector<Link> links = within(radius);
      if (!links.empty() && links.front().length < least) {
        throw std::invalid_argument(
            "model.lattice: two of its sites coincide, or differ by whole vectors");
      }
      for (std::size_t k = 1; k < links.size(); ++k) {
        links[k].shell = links[k - 1].shell + (is_next_shell(links[k - 1], links[k]) ? 1 : 0);
        if (links[k].shell < count) continue;
        links.resize(k);
        return links;
      }
    }
  }

  /// Calls visit(steps) for at least all cells in which `to` lies within `radius` of `from`.
  void for_each_cell(int from, int to, double radius, const auto& visit) const {
    Point low{};
    Point high{};
    for (int axis = 0; axis < dimension_; ++axis) {
      const double middle = -dot(offset(from, to), duals_[axis]);
      const double reach = radius * std::sqrt(dot(duals_[axis], duals_[axis]));
      low[axis] = static_cast<int>(std::floor(middle - reach));
      high[axis] = static_cast<int>(std::ceil(middle + reach));
    }
    for_each_point(low, high, visit);
  }

 private:
  static bool is_next_shell(const Link& last, const Link& next) {
    const double rise = next.length / last.length - 1;
    if (rise > shell_tolerance && rise < 10 * shell_tolerance) {
      throw std::invalid_argument(
          "model.lattice: two shells of neighbours lie within 1% of each other; give the positions "
          "more digits if they are one, or else list the couplings");
    }
    return rise > shell_tolerance;
  }

  [[nodiscard]] Position offset(int from, int to) const {
    Position gap{};
    std::ranges::transform(sites_[to], sites_[from], gap.begin(), std::minus());
    return gap;
  }

  [[nodiscard]] std::vector<Link> within(double radius) const {
    std::vector<Link> links;
    for (int from = 0; from < basis(); ++from) {
      for (int to = from; to < basis(); ++to) {
        for_each_cell(from, to, radius, [&](const Point& steps) {
          const double length = distance(from, to, steps);
          if (length <= radius && (from != to || steps > Point{})) {
            links.push_back({length, from, to, steps});
          }
        });
      }
    }
    std::ranges::stable_sort(links, {}, &Link::length);
    return links;
  }

  int dimension_;
  std::vector<Position> sites_;
  std::array<Position, max_dimension> vectors_{{{1, 0, 0}, {0, 1, 0}, {0, 0, 1}}};
  std::array<Position, max_dimension> duals_{};
};

/// Bonds of one pair and one matrix of energies become one.
std::vector<Bond> joined(std::vector<Bond> bonds) {
  const auto key = [](const Bond& bond) { return std::tie(bond.i, bond.j, bond.shell); };
  std::ranges::stable_sort(bonds, {}, key);
  std::vector<Bond> fewer;
  for (const Bond& bond : bonds) {
    if (fewer.empty() || key(fewer.back()) != key(bond)) {
      fewer.push_back(bond);
    } else {
      fewer.back().coupling = decimal_sum(std::array{fewer.back().coupling, bond.coupling});
    }
  }
  return fewer;
}

std::vector<Bond> short_range_bonds(const Spec& spec) {
  const Crystal crystal(spec);
  const Lattice cells(spec);
  std::vector<double> couplings = spec.shells;
  if (couplings.empty()) couplings.assign(std::max<std::size_t>(1, spec.pair_energy.size()), 1);
  std::vector<Bond> bonds;
  for (const Link& link : crystal.shells(static_cast<int>(couplings.size()))) {
    if (couplings[link.shell] == 0) continue;
    for (int cell = 0; cell < cells.sites(); ++cell) {
      std::optional<int> other = cell;
      for (int axis = 0; other && axis < max_dimension; ++axis) {
        other = cells.shifted(*other, axis, link.steps[axis]);
      }
      if (!other) continue;
      const int i = cell * crystal.basis() + link.from;
      const int j = *other * crystal.basis() + link.to;
      if (i == j) {
        throw std::invalid_argument(std::string(spec.size_key()) +
                                    ": a periodic side is so short that a site is its own "
                                    "neighbour; lengthen it, or make it open");
      }
      bonds.push_back({std::min(i, j), std::max(i, j), couplings[link.shell],
                       spec.pair_energy.size() > 1 ? link.shell : 0});
    }
  }
  if (bonds.empty())
    throw std::invalid_argument(std::string(spec.size_key()) + ": no two sites are coupled");
  return joined(std::move(bonds));
}

/// To the nearest periodic image.
double image_distance(const Crystal& crystal, const Lattice& cells, int from, int to,
                      const Point& steps) {
  double least = crystal.distance(from, to, steps);
  crystal.for_each_cell(from, to, least, [&](const Point& image) {
    for (int axis = 0; axis < max_dimension; ++axis) {
      if (cells.fold(axis, image[axis] - steps[axis]) != 0) return;
    }
    least = std::min(least, crystal.distance(from, to, image));
  });
  return least;
}

std::vector<Bond> long_range_bonds(const Spec& spec) {
  if (spec.spins() > max_listed_long_range) {
    throw std::invalid_argument(
        std::string(spec.size_key()) + ": a long-range model is limited to " +
        std::to_string(max_listed_long_range) +
        " sites, unless it is a hypercube of Ising spins, and this one has " +
        std::to_string(spec.spins()));
  }
  const Crystal crystal(spec);
  const Lattice cells(spec);
  const double nearest = crystal.shells(1).front().length;
  Spec plain = spec;
  plain.strength = 1;
  plain.kac = false;
  const Profile profile = spec.cell ? Profile{} : profile_of(plain);
  std::map<std::tuple<int, int, Point>, double> known;
  const auto coupling = [&](int i, int j) {
    if (!spec.cell) {
      return static_cast<double>(profile.scale * profile.relative[cells.displacement(i, j)]);
    }
    const int basis = crystal.basis();
    Point steps{};
    for (int axis = 0; axis < spec.dimension(); ++axis) {
      const int gap = cells.coordinate(j / basis, axis) - cells.coordinate(i / basis, axis);
      const int half = cells.side(axis) / 2;
      steps[axis] = cells.wraps(axis) ? cells.fold(axis, gap + half) - half : gap;
    }
    const auto [entry, is_new] = known.try_emplace({i % basis, j % basis, steps});
    if (is_new) {
      // Distances that are alike by symmetry must have equal bits.
      const double ratio = image_distance(crystal, cells, i % basis, j % basis, steps) / nearest;
      entry->second = std::pow(std::round(ratio * ratio * 0x3p30) / 0x3p30, -spec.alpha / 2);
    }
    return entry->second;
  };
  std::vector<Bond> bonds;
  for (int i = 0; i < spec.spins(); ++i) {
    for (int j = i + 1; j < spec.spins(); ++j) bonds.push_back({i, j, coupling(i, j)});
  }
  return bonds;
}

}  // namespace

Spec as_edge_list(Spec spec) {
  spec.bonds = spec.interaction == Interaction::long_range ? long_range_bonds(spec)
                                                           : short_range_bonds(spec);
  spec.sides = {spec.spins()};
  spec.interaction = Interaction::edge_list;
  spec.from_lattice = true;
  spec.cell.reset();
  spec.shells.clear();
  spec.boundary = {};
  spec.images = Images::nearest;
  return spec.disorder ? drawn(std::move(spec)) : spec;
}

std::vector<Position> cell_coordinates(const Spec& spec) {
  const Crystal crystal(spec);
  const Lattice cells(spec);
  std::vector<Position> positions(spec.spins());
  for (int site = 0; site < spec.spins(); ++site) {
    for (int axis = 0; axis < spec.dimension(); ++axis) {
      positions[site][axis] = cells.coordinate(site / crystal.basis(), axis) +
                              crystal.coordinate(site % crystal.basis(), axis);
    }
  }
  return positions;
}

Position plane_spacings(const Spec& spec) {
  const Crystal crystal(spec);
  const double nearest = crystal.shells(1).front().length;
  Position spacings{};
  for (int axis = 0; axis < spec.dimension(); ++axis) {
    spacings[axis] = crystal.plane_spacing(axis) / nearest;
  }
  return spacings;
}

std::optional<PackedSpins> sublattices(const Spec& spec) {
  Spec nearest = spec;
  nearest.shells = {1};
  std::vector<Term> terms =
      spec.interaction == Interaction::edge_list ? spec.bonds : short_range_bonds(nearest);
  std::erase_if(terms, [](const Term& term) { return term.coupling == 0; });
  for (Term& term : terms) term.coupling = -1;
  Forest forest = span_forest(spec.spins(), terms);
  if (forest.frustrated || !forest.connected) return std::nullopt;
  return std::move(forest.state);
}

}  // namespace qdos::model
