// The methods that take a model, and the choice among them. All is decided by planned costs and
// never by a clock, so the same input always gets the same method.
#pragma once

#include <optional>
#include <vector>

#include "methods/method.hpp"

namespace qdos::methods {

/// One way to treat a model.
struct Offer {
  Settings settings;
  Plan plan;
};

/// None if the method refuses the model. The arguments are those of make_method.
std::optional<Offer> offer_of(const model::Spec& spec, const Settings& settings,
                              const thermo::Request& request = {});

/// Those of exact, enumerate and transfer, each with a cost. transfer makes one for each amount
/// that it can tell of M, from the most to the least.
std::vector<Offer> exact_offers(const model::Spec& spec);

/// `method.name: auto`. Returns `given` with the cheapest of how and the exact methods whose table
/// tells as much of M as given.magnetization asks, which by default is all, and an
/// antiferromagnet's staggered order. Under `full`, those that keep Ω(E, M) come first. It is how
/// if none takes the model.
Settings cheapest_method(const model::Spec& spec, Settings given);

/// Of the exact offers that cost at most `budget`, the cheapest of those that tell the most of M.
std::optional<Offer> best_within(const std::vector<Offer>& offers, double budget);

}  // namespace qdos::methods
