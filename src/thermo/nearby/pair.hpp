// Two doubles in one register. Compilers do not find this form for short sums by themselves.
#pragma once

namespace qdos::thermo {

using Pair [[gnu::vector_size(2 * sizeof(double))]] = double;

}  // namespace qdos::thermo
