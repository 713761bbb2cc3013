// A spectrum or a window from a file of text, FITS or NumPy, by the rules of docs/spectra.md. All
// of these throw InputError with the file, the line and the remedy.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace ringwalk {

/// What a table's numbers are. An amplitude is a window's; it is returned as it is, not squared.
enum class Quantity { cl, dl, degree_variance, lensing_potential, amplitude };

struct TableRequest {
  std::string path;
  std::optional<std::string> column;  ///< A name in any case, or a number from 1 that counts l too.
  std::optional<Quantity> quantity;   ///< Text must have one; FITS and NumPy default to C_l.
  std::optional<std::int64_t> lmin, lmax;  ///< Values outside them are dropped, and not judged.
  std::optional<std::string> l_column{};   ///< As `column`, or "none".
  std::optional<std::string> hdu{};        ///< A name, or a number from 0.
};

/// What the user is told of a file.
struct TableRemarks {
  std::string reading;  ///< for the log: the columns, the quantity, the range of l and one value
  std::vector<std::string> notices;
};

struct Table : TableRemarks {
  std::vector<double> values;  ///< C_l from l = 0 to the last l or lmax, whichever is less.
};

/// In the order of Spectrum::polarised, which is that of the diagonals.
inline constexpr std::array<std::string_view, 6> polarised_names{"TT", "EE", "BB",
                                                                 "TE", "EB", "TB"};

struct PolarisedTable : TableRemarks {
  /// In the order of `polarised_names`, and of one length. What the file lacks is 0.
  std::vector<std::vector<double>> spectra;
};

struct PolarisedWindow : TableRemarks {
  std::vector<double> temperature, polarisation;  ///< amplitudes, of one length
};

/// The C_l for which a value of this quantity stands at degree l.
double to_cl(double value, double l, Quantity quantity);

Table read_table(const TableRequest& request);

/// `columns` names the columns other than l, in order; if it is empty, the header must. Negative
/// power is left for Spectrum::polarised to judge.
PolarisedTable read_polarised_table(const TableRequest& request,
                                    const std::vector<std::string>& columns);

/// Polarisation has a column of its own if a name or the numbers show one, and no `column` is
/// asked.
PolarisedWindow read_polarised_window(const TableRequest& request);

}  // namespace ringwalk
