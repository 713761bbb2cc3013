# Random particle shapes: each map is a crystal's radius in every direction, in micrometres.
spectrum:
  matern: {nu: 2, range_deg: 60}
  variance: 0.04 # of the radius's logarithm, so the radius varies by about 20%
grid:
  type: gauss_legendre # a quadrature grid, for volumes and areas
  nlat: 64
field:
  distribution: lognormal
  mean: 50
samples:
  count: 100
  seed: 1
output:
  path: ice_crystals.h5
