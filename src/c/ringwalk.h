/* Draws isotropic Gaussian random fields on the sphere, from C. Public header.
 *
 * Use a generator from one thread at a time; separate generators may work at once. With MPI, all
 * ranks make each call that is marked collective, and all get the same status and error. */
#ifndef RINGWALK_H
#define RINGWALK_H

#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

typedef struct ringwalk_generator ringwalk_generator;

/* The status codes of the functions that return an int. They match the program's exit statuses. */
enum {
  RINGWALK_OK = 0,
  RINGWALK_FAILED = 1,   /* a valid request could not be carried out, for lack of memory, say */
  RINGWALK_BAD_INPUT = 2 /* the config or an argument is at fault */
};

/* The message of this thread's most recent error. */
const char* ringwalk_error(void);

/* Makes a generator from a config's YAML text, without MPI. On failure, *generator is NULL. */
int ringwalk_create(const char* config, ringwalk_generator** generator);

#ifdef MPI_VERSION /* include <mpi.h> before this header */
/* Collective. Makes a generator that the ranks of a communicator share. It duplicates the
 * communicator. Only rank 0's config is used, and only rank 0 reads tables. */
int ringwalk_create_mpi(const char* config, MPI_Comm communicator, ringwalk_generator** generator);
#endif

/* Collective. Frees a generator. Passing NULL does nothing. */
void ringwalk_destroy(ringwalk_generator* generator);

/* Warnings to show to the user, one on each line, or "". The first ringwalk_fill_float may add one.
 * The text is valid until the generator's next fill. */
const char* ringwalk_notices(const ringwalk_generator* generator);

/* The config's seed, or the one drawn at random if it has none. */
uint64_t ringwalk_seed(const ringwalk_generator* generator);

/* Equally spaced pixels on a circle of latitude, running eastward. Angles are in degrees. */
typedef struct ringwalk_ring {
  double latitude;
  double first_longitude;
  double spacing;
  int64_t size;
} ringwalk_ring;

/* The rings of the whole grid, which are counted from 0. A grid of points has none. */
int64_t ringwalk_ring_count(const ringwalk_generator* generator);
int ringwalk_get_ring(const ringwalk_generator* generator, int64_t index, ringwalk_ring* ring);

/* Collective. From now on this rank gets these rings, in this order. Ranks may choose overlapping
 * rings, or none. By default, every rank gets all rings. */
int ringwalk_select_rings(ringwalk_generator* generator, const int64_t* rings, int64_t count);

/* Collective. On a grid of points, this rank gets these points from now on. The coordinates are in
 * degrees, and are copied. By default, every rank gets the config's own points. */
int ringwalk_select_points(ringwalk_generator* generator, const double* latitudes,
                           const double* longitudes, int64_t count);

/* The number of pixels or points of one map that this rank gets. */
int64_t ringwalk_pixels(const ringwalk_generator* generator);

/* The number of layers in a sample, and of components in a layer: 3 for T, Q and U, or 2 for u and
 * v. Both counts are 1 for a single scalar field. */
int64_t ringwalk_layer_count(const ringwalk_generator* generator);
int64_t ringwalk_component_count(const ringwalk_generator* generator);

/* Collective. Writes a sample at a time step to `values`, as [layer][component][pixel], with this
 * rank's rings one after another. Pass step 0 if the config has no time section. `size` must equal
 * ringwalk_layer_count * ringwalk_component_count * ringwalk_pixels. */
int ringwalk_fill(ringwalk_generator* generator, int64_t sample, int64_t step, double* values,
                  int64_t size);
int ringwalk_fill_float(ringwalk_generator* generator, int64_t sample, int64_t step, float* values,
                        int64_t size);

#ifdef __cplusplus
}
#endif

#endif
