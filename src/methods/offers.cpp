#include "methods/offers.hpp"

#include <limits>
#include <stdexcept>
#include <utility>

namespace qdos::methods {

std::optional<Offer> offer_of(const model::Spec& spec, const Settings& settings,
                              const thermo::Request& request) {
  try {
    return Offer{settings, make_method(spec, settings, request)->plan()};
  } catch (const std::invalid_argument&) {
    return std::nullopt;
  }
}

std::vector<Offer> exact_offers(const model::Spec& spec) {
  std::vector<Offer> offers;
  for (const Name name : {Name::exact, Name::enumerate}) {
    if (auto offer = offer_of(spec, {.name = name})) offers.push_back(*std::move(offer));
  }
  const auto first_transfer = std::ssize(offers);
  for (const Magnetization kept :
       {Magnetization::none, Magnetization::moments, Magnetization::full}) {
    auto offer = offer_of(spec, {.name = Name::transfer, .magnetization = kept});
    if (!offer) break;
    // Otherwise it is cheaper to tell more, and that offer is still to come.
    if (offer->plan.magnetization != kept) continue;
    offers.insert(offers.begin() + first_transfer, *std::move(offer));
  }
  return offers;
}

Settings cheapest_method(const model::Spec& spec, Settings given) {
  const Magnetization wanted = given.magnetization;
  const Magnetization least = wanted == Magnetization::automatic ? Magnetization::full : wanted;
  given.name = Name::how;
  std::pair best(true, std::numeric_limits<double>::infinity());
  // Of equal costs, the first wins.
  for (const Name name : {Name::exact, Name::enumerate, Name::transfer, Name::how}) {
    Settings trial = given;
    trial.name = name;
    trial.variant = Variant::tuned;  // The classic recipe has no forecast of its own.
    trial.magnetization = name == Name::transfer ? least : wanted;
    const std::optional<Offer> offer = offer_of(spec, trial);
    if (!offer || !offer->plan.cost || offer->plan.magnetization < least) continue;
    if (offer->plan.lacks_staggered && least == Magnetization::full) continue;
    const std::pair own(wanted == Magnetization::full && !offer->plan.joint, *offer->plan.cost);
    if (own >= best) continue;
    best = own;
    given.name = name;
  }
  if (given.name == Name::transfer) given.magnetization = least;
  return given;
}

std::optional<Offer> best_within(const std::vector<Offer>& offers, double budget) {
  const auto merit = [](const Offer& offer) {
    return std::pair(offer.plan.magnetization, -offer.plan.cost.value());
  };
  std::optional<Offer> best;
  for (const Offer& offer : offers) {
    if (offer.plan.cost.value() <= budget && (!best || merit(offer) > merit(*best))) best = offer;
  }
  return best;
}

}  // namespace qdos::methods
