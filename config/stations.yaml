# Daily temperature anomalies, in kelvin, at twelve European capitals: a rough field with its exact
# variance at every station. For your own list or mesh, give `path` in place of the two lists.
spectrum:
  matern: {nu: 0.5, range_km: 1500}
  variance: 9
  timescale_hours: 72
grid:
  type: points
  latitudes: [51.5, 48.9, 52.5, 40.4, 41.9, 52.2, 59.3, 48.2, 38.7, 53.3, 38.0, 60.2]
  longitudes: [-0.1, 2.4, 13.4, -3.7, 12.5, 21.0, 18.1, 16.4, -9.1, -6.3, 23.7, 24.9]
time: {step_hours: 24, count: 30, start: 2026-01-01}
samples:
  count: 5
  seed: 1
output:
  path: stations.h5
