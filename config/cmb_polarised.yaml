# T, Q and U of the cosmic microwave background, in uK, as a telescope with a 30' beam sees them.
# For a FITS file: ringwalk export cmb_polarised.h5 -o cmb_polarised.fits
spectrum:
  polarised: {path: cmb_polarised_spectra.txt, quantity: Dl} # computed with CAMB, up to l = 767
  beam_fwhm_arcmin: 30
grid:
  type: healpix
  nside: 256
samples:
  seed: 1
output:
  path: cmb_polarised.h5
