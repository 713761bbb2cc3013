# A mock sky. For a FITS file: ringwalk export sky.h5 -o sky.fits
spectrum:
  matern: {nu: 0.5, range_deg: 20} # close to an exponential covariance; C_l falls as l^-3
  variance: 1
grid:
  type: healpix # in RING order
  nside: 256
samples:
  seed: 1
output:
  path: sky.h5
