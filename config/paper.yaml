# The example of Creasey & Lang (2018), section 5: C_l = 1/(10 + l²(l+1)²).
spectrum:
  polynomial: [10, 0, 1] # 1/C_l = 10 + 0·k + 1·k², with k = l(l+1)
grid:
  type: equiangular
  nlat: 512
  nlon: 1024
samples:
  count: 4
  seed: 2018
output:
  path: maps.h5
