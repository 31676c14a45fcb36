// A coupling as the user wrote it.
#pragma once

#include <cstdint>

namespace qdos::model {

/// digits × 10^exponent
struct Decimal {
  std::int64_t digits = 0;
  int exponent = 0;
};

/// The shortest decimal that reads back as `value`, which must be finite. A number that was written
/// with up to 15 digits comes back as it was, less its trailing zeros.
Decimal shortest_decimal(double value);

}  // namespace qdos::model
