# A rough pattern on a model's levels, which fades out at the top and at the ground.
spectrum:
  matern: {nu: 1, range_km: 1500}
  variance: 1
  layer_correlation: {gaussian: 0.2}
  layer_amplitudes: [0.25, 0.5, 1, 1, 1, 1, 0.75, 0.25]
layers:
  at: [0.05, 0.15, 0.3, 0.5, 0.7, 0.85, 0.95, 1] # pressure over that at the ground
grid:
  type: octahedral
  n: 96
samples:
  seed: 1
output:
  path: levels.h5
