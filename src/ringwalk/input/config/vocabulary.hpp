// The words behind the hints. Lists are separated by spaces; case, hyphens and underscores make no
// difference. The first entry that fits is used.
#pragma once

#include <array>
#include <string_view>

namespace ringwalk::config::vocabulary {

struct Home {
  std::string_view section, keys;
};

/// Our own keys, by the section that they belong in. A test holds them against the readers.
inline constexpr auto homes = std::to_array<Home>({
    {"", "spectrum grid time layers modes field samples parallel output"},
    {"spectrum",
     "polynomial factors matern table gaussian power_law cross polarised winds sum lmin lmax "
     "beam_fwhm_arcmin window "
     "scale variance timescale_hours layer_correlation layer_amplitudes"},
    {"spectrum.matern", "nu kappa range_deg range_km radius_km"},
    {"spectrum.gaussian", "length_km length_deg radius_km slope"},
    {"spectrum.power_law", "slope offset"},
    {"spectrum.table", "path column l_column hdu quantity values"},
    {"spectrum.window", "path column l_column hdu values"},
    {"spectrum.cross", "path column quantity values order repair components convention"},
    {"spectrum.polarised", "path l_column hdu quantity values columns convention repair"},
    {"spectrum.winds", "stream_function velocity_potential radius_km"},
    {"spectrum.layer_correlation", "exponential gaussian path values"},
    {"grid",
     "type nlat nlon nside n latitudes poles first_longitude lon_count path lat_name lon_name "
     "units "
     "longitudes resolution_km region"},
    {"grid.region", "lat lon radius_km"},
    {"layers", "count at names"},
    {"time", "step_hours count first start"},
    {"modes", "m_max tail exact_centre"},
    {"field", "distribution mean clip spectrum_of"},
    {"samples", "count first seed noise_version antithetic"},
    {"parallel", "ranks_per_map threads"},
    {"output", "path precision"},
});

struct Foreign {
  std::string_view
      within;  ///< the last names of the sections or keys where it holds; empty for all
  std::string_view words;
  std::string_view advice;
};

/// Keys of other tools, and keys for what ringwalk lacks.
inline constexpr auto keys = std::to_array<Foreign>({
    {"power_law", "alpha beta gamma index exponent power", "use slope, as in C_l = l^-slope"},
    {"", "alpha", "use spectrum.matern.nu, which is alpha - 1"},
    {"matern", "tau",
     "torch-harmonics' tau is kappa here; a time goes in spectrum.timescale_hours"},
    {"", "tau timescale decorrelation_time correlation_time",
     "a correlation time is spectrum.timescale_hours; torch-harmonics' tau is matern.kappa"},
    {"gaussian", "sigma",
     "a width is length_km or length_deg; a standard deviation goes, squared, in "
     "spectrum.variance"},
    {"", "sigma std stdev stddev sd rms amplitude",
     "use spectrum.variance, the square of the standard deviation, or spectrum.scale, a factor on "
     "C_l"},
    {"", "var sill", "use spectrum.variance"},
    {"matern", "smoothness", "use nu"},
    {"matern", "len_scale length length_scale length_km length_deg correlation_length rho",
     "use range_km or range_deg, where the correlation is about 0.14, or kappa"},
    {"gaussian", "len_scale length_scale lscale correlation_length l range range_km range_deg",
     "use length_km or length_deg, the L of a correlation near exp(-d^2/2L^2)"},
    {"", "exponential", "an exponential covariance is close to spectrum.matern with nu: 0.5"},
    {"", "rbf squared_exponential", "use spectrum.gaussian"},
    {"", "white white_noise nugget",
     "white noise up to a degree is a spectrum with power_law: {slope: 0} and lmax"},
    {"", "coeffs coefficients", "use spectrum.polynomial, the coefficients of 1/C_l in l(l+1)"},
    {"table cross polarised", "cl cls c_ell data array", "use values"},
    {"table window polarised", "ell_column lcol ell l",
     "use l_column, the name or number of the column of l"},
    {"table window polarised", "ext extension extname", "use hdu"},
    {"table window cross polarised output grid", "file filename name", "use path"},
    {"", "cl cls c_ell dl dls power_spectrum",
     "use spectrum.table, with the path of a file or with values"},
    {"", "ell_max band_limit truncation ntrunc", "use spectrum.lmax"},
    {"", "ell_min remove_monopole remove_dipole", "use spectrum.lmin"},
    {"", "fwhm beam fwhm_arcmin fwhm_deg beam_fwhm smoothing",
     "use spectrum.beam_fwhm_arcmin, in arcminutes where healpy's fwhm is in radians"},
    {"", "pixwin pixel_window",
     "use spectrum.window, with the path of HEALPix's pixel window file for this nside"},
    {"", "nest nested ordering",
     "maps are made in RING order; ringwalk export --nested gives NESTED order"},
    {"grid", "order scheme",
     "maps are made in RING order; ringwalk export --nested gives NESTED order"},
    {"", "nz ntheta ny", "use grid.nlat"},
    {"", "nphi nx nlons", "use grid.nlon"},
    {"", "pl", "use grid.nlon, with a length for each ring"},
    {"region", "latitude longitude radius centre center", "use lat, lon and radius_km"},
    {"", "lat lats", "use grid.latitudes, with type: rings or points"},
    {"", "lon lons lon0 phi0",
     "on rings, longitudes are evenly spaced, as grid.nlon, grid.first_longitude and "
     "grid.lon_count say; "
     "points take grid.longitudes"},
    {"grid", "resolution res dlat dlon",
     "give the number of rings, nlat, or HEALPix's nside; points take resolution_km"},
    {"", "dt time_step delta_t", "use time.step_hours"},
    {"time", "steps nsteps", "use count"},
    {"", "nsamples num_samples members nmembers realisations realizations nsims",
     "use samples.count"},
    {"samples", "n number size", "use count"},
    {"", "random_seed random_state rng iseed", "use samples.seed"},
    {"", "dtype", "use output.precision"},
    {"output", "format",
     "the output is HDF5, which netCDF reads; ringwalk export makes FITS of it"},
    {"", "nthreads num_threads", "use parallel.threads"},
    {"field", "min max bounds limits clamp", "use clip: [lowest, highest]"},
    {"", "restart restart_file",
     "no state is saved or needed: time.first or samples.first continues a run"},
    {"", "pol polarisation polarization spin iqu",
     "for T, Q and U use the shape spectrum.polarised, and for u and v spectrum.winds"},
    {"winds", "psi chi vorticity divergence", "use stream_function and velocity_potential"},
    {"", "anisotropy anis anisotropic", "ringwalk lacks anisotropic fields"},
    {"", "cross_spectrum cross_spectra correlations",
     "use the shape spectrum.cross, or layers with spectrum.layer_correlation"},
    {"", "levels nlev vertical shells", "use layers, with spectrum.layer_correlation"},
    {"", "alm alms", "ringwalk takes no harmonic coefficients; Generator.alm gives them in Python"},
    {"", "mask", "ringwalk lacks masks; apply one to the maps"},
});

/// The same for the values of keys that offer a choice.
inline constexpr auto choices = std::to_array<Foreign>({
    {"type", "gaussian gauss gl glq legendre legendre_gauss regular_gaussian full_gaussian",
     "a Gaussian grid is 'gauss_legendre'"},
    {"type", "reduced reduced_gaussian reduced_gg",
     "use 'octahedral', or 'gauss_legendre' with a list of ring lengths as nlon"},
    {"type",
     "regular latlon lonlat regular_ll equirectangular plate_carree car ecp cc clenshaw_curtis dh "
     "driscoll_healy",
     "a regular latitude-longitude grid is 'equiangular', with or without poles"},
    {"type", "lobatto custom irregular", "use 'rings', with a list of latitudes"},
    {"type", "ring nest nested",
     "HEALPix is 'healpix', made in RING order; ringwalk export --nested gives NESTED order"},
    {"type",
     "cubed_sphere cube cubesphere fv3 icosahedral icon mpas unstructured mesh stations tripolar "
     "yin_yang",
     "use 'points', with the path of the mesh's file"},
    {"distribution", "normal", "use 'gaussian'"},
    {"distribution", "logit sigmoid logit_normal", "use 'logistic'"},
    {"distribution", "truncated truncated_normal clipped", "use 'gaussian', with field.clip"},
    {"distribution", "uniform gamma beta poisson student",
     "ringwalk lacks that distribution; transform the gaussian maps"},
    {"precision", "double f8 f64 real64", "use 'float64'"},
    {"precision", "single float f4 f32 real32", "use 'float32'"},
    {"precision", "half float16 bfloat16 float128", "ringwalk lacks that precision"},
    {"quantity", "c_ell per_lm", "use 'Cl'"},
    {"quantity", "d_ell", "use 'Dl'"},
    {"quantity", "pp lensing potential", "use 'lensing_potential'"},
    {"quantity", "sl per_l", "use 'degree_variance'"},
});

}  // namespace ringwalk::config::vocabulary
