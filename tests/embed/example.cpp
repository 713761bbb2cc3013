#include <cstdio>
#include <ringwalk/generator.hpp>

int main(int argc, char** argv) {
  MPI_Init(&argc, &argv);
  try {
    const auto spectrum = ringwalk::Spectrum::matern(/*nu=*/1, /*kappa=*/10).with_variance(1);
    const auto grid = ringwalk::Grid::gauss_legendre(/*nlat=*/64, /*nlon=*/128);
    ringwalk::Options options;
    options.seed = 42;
    ringwalk::Generator generator(spectrum, grid, MPI_COMM_WORLD, options);

    double squares = 0;
    for (const auto& [ring, values] : generator.sample(7)) {  // this rank's rings of sample 7
      if (grid.rings()[ring].latitude < 0) continue;
      for (const double value : values) squares += value * value;
    }
    MPI_Allreduce(MPI_IN_PLACE, &squares, 1, MPI_DOUBLE, MPI_SUM, MPI_COMM_WORLD);
    std::printf("sum of squares in the north: %.9f\n", squares);
  } catch (const std::exception& error) {  // thrown on all ranks together
    std::fprintf(stderr, "%s\n", error.what());
    MPI_Abort(MPI_COMM_WORLD, 1);
  }
  MPI_Finalize();
}
