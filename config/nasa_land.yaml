# The forcing of NASA's land ensemble, as GEOSldas perturbs it in coupled runs: a factor on rain, a
# factor on shortwave radiation, and W/m² to add to longwave. docs/weather.md maps its namelist.
spectrum:
  gaussian: {length_deg: 0.5}
  variance: 1
  timescale_hours: 24
  layer_correlation: [[1, -0.8, 0.5], [-0.8, 1, -0.5], [0.5, -0.5, 1]]
  layer_amplitudes: [0.472381, 0.293560, 20] # the two factors then have spreads of 0.5 and 0.3
layers:
  names: [rain, shortwave, longwave]
grid:
  nlat: 1440
  nlon: 2880
time:
  step_hours: 3
  count: 1 # 8 for a day
  start: 2026-01-01T00:00
field:
  distribution: [lognormal, lognormal, gaussian]
  clip: [[0.216814, 3.689793], [0.397019, 2.310797], [-50, 50]] # the normals at 3, 3 and 2.5
samples: # the ensemble's members, in pairs of opposite normals
  count: 2
  antithetic: true
  seed: 1
output:
  path: nasa_land.h5
  precision: float32
