# Perturbations of the wind without divergence, in m/s, for a day.
# For a picture with arrows: ringwalk plot winds.h5 -o winds.png
spectrum:
  winds:
    stream_function: {gaussian: {length_km: 1000}}
  variance: 4 # of u, and so of v
  timescale_hours: 6
grid:
  nlat: 181
  nlon: 360
  poles: true
time:
  step_hours: 3
  count: 8
samples:
  seed: 1
output:
  path: winds.h5
