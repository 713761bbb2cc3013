# Noise to perturb a weather ensemble: one pattern a member, on ERA5's quarter-degree grid.
spectrum:
  sum: # two length scales; the correlation has fallen to about 0.14 at each range
    - matern: {nu: 1, range_km: 500}
      variance: 0.25
    - matern: {nu: 2, range_km: 2000}
      variance: 0.75
grid:
  type: equiangular
  nlat: 721
  nlon: 1440
  poles: true # rows run from 90 to -90 degrees
samples:
  count: 10
  seed: 1
output:
  path: era5_noise.h5
  precision: float32
