#include "cli/dispatch.hpp"

int main(int argc, char** argv) { return qdos::cli::dispatch({argv + 1, argv + argc}); }
