# The example in the README of smerfs: build_filter(nz=128, nphi=256, coeffs=(1, 0, 1e-4)).
spectrum:
  polynomial: [1, 0, 1e-4] # the length scale is near l = 10
grid:
  type: equiangular
  nlat: 128
  nlon: 256
samples: # with no seed, a random one is printed and stored
  count: 1
output:
  path: smerfs.h5
