// Half the mean squared difference between two points, and what the tail leaves out of it. All are
// sums of positive terms or of small ones, so they hold for the closest points too, where the
// variance less the covariance is lost to rounding.
#pragma once

#include <cstdint>
#include <span>

#include "ringwalk/plan/parts.hpp"

namespace ringwalk {

/// Of C_l listed from l = 0, at an angular distance.
double semivariance(std::span<const double> power, double angle);
/// Of a spectrum of finite variance, to about 1e-5 of itself. The angle is positive.
double semivariance(const Spectrum& spectrum, double angle);
double semivariance(const SpectrumTerm& term, double angle);
/// The same for a part's summands, without its fine ones and with them.
double walked_semivariance(const WalkedPart& part, double angle);
double fitted_semivariance(const WalkedPart& part, double angle);

/// The variance of its fine summands, and their true covariance at an angle.
double fine_variance(const WalkedPart& part);
double fine_covariance(const WalkedPart& part, double angle);

/// The covariance at an angle of the degrees that a sum up to `degree` leaves out.
double unsummed_covariance(const WalkedPart& part, double angle, std::int64_t degree);

/// Two points on a meridian, on a stretch of the sphere that is all but flat.
struct MeridianGap {
  double angle;
  double sine;  ///< of their colatitude: mode m has the wavenumber m/sine there
};

/// The covariance that a part's summands have in the modes above m_max.
double high_mode_covariance(const WalkedPart& part, MeridianGap gap, std::int64_t m_max);
/// Roughly that which they have in the modes below lmin, beyond a sum up to a degree.
double low_mode_covariance(const WalkedPart& part, MeridianGap gap, std::int64_t degree);

}  // namespace ringwalk
