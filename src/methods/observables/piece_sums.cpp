#include "methods/observables/piece_sums.hpp"

#include <iterator>
#include <utility>

#include "methods/table_building.hpp"

namespace qdos::methods {

void PieceSums::add(const PieceSums& other, double times) {
  weight += times * other.weight;
  least = std::min(least, other.least);
  greatest = std::max(greatest, other.greatest);
  height += times * other.height;
  readings.resize(other.readings.size());
  for (std::size_t k = 0; k < readings.size(); ++k) readings[k].add(other.readings[k], times);
}

levels::Part PieceSums::part(const model::Model& model, model::Energy origin,
                             std::size_t reading) const {
  const double low = model.to_real(least);
  const double high = model.to_real(greatest);
  levels::Part result{
      .energy = std::clamp(model.to_real(origin) + height / weight / model.unit(), low, high),
      .share = weight,
      .abs_m = readings.at(reading).abs_m / weight};
  for (std::size_t k = 0; k < levels::moment_count; ++k) {
    result.moments[k] = readings[reading].moments[k] / weight;
  }
  set_width(result, low, high);
  return result;
}

void add_pieces(std::vector<PieceSums>& sums, const std::vector<PieceSums>& more) {
  std::vector<PieceSums> both;
  auto own = sums.begin();
  for (const PieceSums& other : more) {
    for (; own != sums.end() && own->piece <= other.piece; ++own) both.push_back(std::move(*own));
    if (both.empty() || both.back().piece != other.piece) both.push_back({other.piece});
    both.back().add(other);
  }
  std::move(own, sums.end(), std::back_inserter(both));
  sums = std::move(both);
}

}  // namespace qdos::methods
