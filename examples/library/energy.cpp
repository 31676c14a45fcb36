// A program that links qdos: prints U(q, T) from the table of a finished run.
#include <exception>
#include <iostream>

#include "qdos/io/dos_file.hpp"
#include "qdos/io/values.hpp"
#include "qdos/thermo/curve.hpp"

int main(int argc, char** argv) {
  if (argc != 4) {
    std::cerr << "usage: energy DOS.h5 Q T\n";
    return 2;
  }
  try {
    const qdos::levels::LevelTable table = qdos::io::read_dos_file(argv[1]).table;
    const qdos::thermo::Request request{.q = {qdos::io::parse_number(argv[2])},
                                        .ln_temperatures = {qdos::io::parse_ln_number(argv[3])}};
    const qdos::thermo::Curve curve = qdos::thermo::compute_curves(table, request).front();
    std::cout << curve.points.front().values.energy.to_double() << '\n';
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
