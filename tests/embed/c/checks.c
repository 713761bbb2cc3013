/* The C interface on three ranks. Rank 0 writes sample 3 at step 7 of the config in argv[1]. */
#include <mpi.h>
#include <ringwalk.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define CHECK(condition) check(condition, __LINE__)
#define REFUSED(call, words) CHECK((call) == RINGWALK_BAD_INPUT && strstr(ringwalk_error(), words))

enum { nlat = 8, nlon = 16, pixels = nlat * nlon };

static void check(int holds, int line) {
  if (holds) return;
  fprintf(stderr, "line %d fails; the last error is: %s\n", line, ringwalk_error());
  exit(1);
}

static void without_mpi(const char* config, double* map) {
  ringwalk_generator* noise = NULL;
  CHECK(ringwalk_create_mpi(config, MPI_COMM_WORLD, &noise) == RINGWALK_FAILED);
  CHECK(strstr(ringwalk_error(), "MPI_Init") != NULL);
  REFUSED(ringwalk_create("spectrum: {factors: [1, 2]}\ngrid: {nlat: -1}", &noise), "config:2: ");
  REFUSED(ringwalk_create(NULL, &noise), "empty");
  REFUSED(ringwalk_create(config, NULL), "NULL");
  REFUSED(ringwalk_fill(noise, 0, 0, map, pixels), "no generator");
  ringwalk_destroy(noise);

  float floats[pixels];
  CHECK(!ringwalk_create("{spectrum: {factors: [1, 2]}, grid: {nlat: 8}, field: {mean: 1e5}}",
                         &noise));
  CHECK(*ringwalk_notices(noise) == 0 && !ringwalk_fill_float(noise, 0, 0, floats, pixels));
  CHECK(strstr(ringwalk_notices(noise), "rounding to float32") != NULL);
  REFUSED(ringwalk_fill(noise, 0, 1, map, pixels), "step_hours");
  ringwalk_destroy(noise);

  ringwalk_ring ring;
  CHECK(!ringwalk_create(config, &noise) && ringwalk_seed(noise) == 42);
  CHECK(ringwalk_ring_count(noise) == nlat && ringwalk_pixels(noise) == pixels);
  CHECK(!ringwalk_get_ring(noise, 0, &ring) && ring.latitude == 78.75 && ring.size == nlon);
  CHECK(ring.first_longitude == -180 && ring.spacing == 22.5);
  REFUSED(ringwalk_get_ring(noise, nlat, &ring), "0 to 7");
  REFUSED(ringwalk_fill(noise, 3, 7, map, pixels - 1), "127 values");
  REFUSED(ringwalk_fill(noise, 3, 7, NULL, pixels), "0 values");
  REFUSED(ringwalk_fill(noise, INT64_MAX, 7, map, pixels), "samples");
  CHECK(!ringwalk_fill(noise, 3, 7, map, pixels) &&
        !ringwalk_fill_float(noise, 3, 7, floats, pixels));
  for (int i = 0; i < pixels; ++i) CHECK(floats[i] == (float)map[i]);
  ringwalk_destroy(noise);
}

static void with_mpi(const char* config, const double* map, int rank) {
  const int64_t rings[] = {5, 2, 99};
  double mine[2 * nlon];
  ringwalk_generator* noise = NULL;
  REFUSED(ringwalk_create_mpi(config, MPI_COMM_NULL, &noise), "MPI_COMM_NULL");
  CHECK(!ringwalk_create_mpi(rank == 0 ? config : NULL, MPI_COMM_WORLD, &noise));
  REFUSED(ringwalk_select_rings(noise, rings, rank + 1), "no ring 99");
  CHECK(!ringwalk_select_rings(noise, rings, rank) && ringwalk_pixels(noise) == rank * nlon);
  REFUSED(ringwalk_fill(noise, 3, 7, mine, rank == 2 ? 1 : rank * nlon), "1 values");
  CHECK(!ringwalk_fill(noise, 3, 7, rank == 0 ? NULL : mine, rank * nlon));
  for (int i = 0; i < rank * nlon; ++i) CHECK(mine[i] == map[rings[i / nlon] * nlon + i % nlon]);
  ringwalk_destroy(noise);
}

static void on_points(int rank) {
  const char* config =
      "{spectrum: {winds: {stream_function: {gaussian: {length_km: 2000}}}}, layers: {count: 3},"
      " grid: {type: points, latitudes: [10, 20], longitudes: [30, 40]}, samples: {seed: 1}}";
  const double lat[] = {20, 10, 91};
  const double lon[] = {40, 30, 0};
  double all[3][2][2];
  double mine[12];
  ringwalk_generator* noise = NULL;
  CHECK(!ringwalk_create_mpi(config, MPI_COMM_WORLD, &noise) && ringwalk_ring_count(noise) == 0);
  CHECK(ringwalk_layer_count(noise) == 3 && ringwalk_component_count(noise) == 2);
  CHECK(ringwalk_pixels(noise) == 2 && !ringwalk_fill(noise, 0, 0, &all[0][0][0], 12));
  REFUSED(ringwalk_select_points(noise, lat, lon, rank + 1), "91");
  REFUSED(ringwalk_select_points(noise, lat, NULL, rank), "NULL");
  REFUSED(ringwalk_select_rings(noise, NULL, 0), "select_points");
  CHECK(!ringwalk_select_points(noise, lat, lon, rank) && ringwalk_pixels(noise) == rank);
  CHECK(!ringwalk_fill(noise, 0, 0, mine, 6 * rank));
  for (int i = 0; i < 6 * rank; ++i)
    CHECK(mine[i] == all[i / rank / 2][i / rank % 2][1 - i % rank]);
  ringwalk_destroy(noise);
}

int main(int argc, char** argv) {
  double map[pixels];
  int rank = 0;
  without_mpi(argv[1], map);
  MPI_Init(&argc, &argv);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank);
  with_mpi(argv[1], map, rank);
  on_points(rank);
  for (int i = 0; i < pixels && rank == 0; ++i) printf("%a\n", map[i]);
  return MPI_Finalize();
}
