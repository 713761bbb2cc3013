# The density of matter, over its mean, in eight lognormal shells of redshift. The model is a toy:
# for a survey's own spectra, put cross: {path: shells.npy} in place of the shape and the layer keys.
spectrum:
  power_law: {slope: 1.5, offset: 20}
  lmax: 255
  variance: 0.2
  layer_correlation: {exponential: 0.06}
  layer_amplitudes: [1, 0.9, 0.8, 0.72, 0.65, 0.6, 0.55, 0.5] # structure grows with time
layers:
  at: [0.1, 0.2, 0.3, 0.4, 0.5, 0.6, 0.7, 0.8] # redshifts
field:
  distribution: lognormal
  spectrum_of: field # the spectrum is that of the density, not of its logarithm
grid:
  type: healpix
  nside: 128
samples:
  seed: 1
output:
  path: shells.h5
