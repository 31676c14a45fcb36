// A coupling as the user wrote it.
#pragma once

#include <cstdint>
#include <span>

namespace qdos::model {

/// digits × 10^exponent
struct Decimal {
  std::int64_t digits = 0;
  int exponent = 0;
};

/// The shortest decimal that reads back as `value`, which must be finite. A number that was written
/// with up to 15 digits comes back as it was, less its trailing zeros.
Decimal shortest_decimal(double value);

/// The doubles nearest to the exact sum and product of such decimals: 0.1 + 0.2 is 0.3.
double decimal_sum(std::span<const double> values);
double decimal_product(double first, double second);

}  // namespace qdos::model
