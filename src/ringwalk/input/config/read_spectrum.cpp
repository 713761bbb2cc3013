#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "ringwalk/input/config/number_lists.hpp"
#include "ringwalk/input/config/read_fields.hpp"
#include "ringwalk/input/config/scalars.hpp"
#include "ringwalk/limits.hpp"
#include "ringwalk/model/spectrum/term.hpp"

namespace ringwalk::config {
namespace {

constexpr double radians_per_arcmin = std::numbers::pi / (180 * 60);

Spectrum read_factors(Node& list, const std::string& name) {
  if (list.kind != Node::Kind::list)
    list.refuse(name + " needs a list, such as [4, [0, 3], [0, -3]]");
  std::vector<std::complex<double>> kappas;
  for (Node& item : list.children) {
    if (item.kind != Node::Kind::list) {
      kappas.emplace_back(read_real(item, "an item of " + name));
      continue;
    }
    const std::vector<double> parts = read_reals(item, name);
    if (parts.size() != 2) item.refuse(name + " takes a complex number as [re, im]");
    kappas.emplace_back(parts[0], parts[1]);
  }
  return Spectrum::factors(kappas);
}

// A length on the sphere, in radians, from a key that ends in _deg or _km.
double read_length(Section& shape, std::string_view key, const std::string& radius_km) {
  const double length = shape.positive(key);
  return key.ends_with("_deg") ? length * std::numbers::pi / 180
                               : length / shape.positive("radius_km", radius_km);
}

Spectrum read_matern(Section matern, const std::string& radius_km) {
  const double nu = matern.real("nu");
  const std::string_view scale = matern.one_of({"kappa", "range_deg", "range_km"});
  if (scale != "range_km") matern.allow_only({"nu", scale}, std::string(scale));
  if (scale == "kappa") return Spectrum::matern(nu, matern.positive(scale));
  if (nu == 0) matern.at(scale).refuse("nu = 0 has no range; give kappa instead");
  return Spectrum::matern(nu, std::sqrt(8 * nu) / read_length(matern, scale, radius_km));
}

Spectrum read_gaussian(Section gaussian, const std::string& radius_km) {
  const std::string_view scale = gaussian.one_of({"length_deg", "length_km"});
  if (scale == "length_deg") gaussian.allow_only({scale, "slope"}, std::string(scale));
  const double length = read_length(gaussian, scale, radius_km);
  return Spectrum::gaussian(length, gaussian.real("slope", "0"));
}

Spectrum read_power_law(Section law, const Degrees& degrees) {
  const double slope = law.real("slope");
  const double offset = law.real("offset", "0");
  if (!degrees.lmax) law.node().refuse("a power law needs an end; add lmax beside power_law");
  return Spectrum::power_law(slope, *degrees.lmax, offset);
}

Degrees narrowed(Degrees degrees, const Degrees& by) {
  if (by.lmin) degrees.lmin = std::max(degrees.lmin.value_or(0), *by.lmin);
  if (by.lmax) degrees.lmax = std::min(degrees.lmax.value_or(limits::lmax), *by.lmax);
  return degrees;
}

Node& in_one_spelling(Node& spectrum) {
  Node* shape = spectrum.find("polarized");
  if (shape != nullptr && spectrum.find("polarised") == nullptr) shape->key = "polarised";
  return spectrum;
}

void check_stored_size(const Node& node, const Spectrum& spectrum) {
  std::int64_t values = 0;
  for (const SpectrumTerm& term : spectrum.all_terms()) {
    if (!term.pairs) continue;
    for (const std::vector<double>& pair : term.pairs->spectra) values += std::ssize(pair);
  }
  if (values <= limits::cross_values) return;
  node.refuse(
      fmt::format("the cross spectra have more than {} values together, the limit for a "
                  "config; lower lmax",
                  limits::cross_values));
}

// One spectrum: the whole, a part of a sum, or a wind's potential.
class SpectrumReader {
 public:
  SpectrumReader(Node& node, const std::string& name, Reading& reading,
                 const SpectrumReader* sum = nullptr)
      : section_(in_one_spelling(node), name,
                 {"polynomial", "factors", "matern", "table", "gaussian", "power_law", "cross",
                  "polarised", "winds", "sum", "lmin", "lmax", "beam_fwhm_arcmin", "window",
                  "scale", "variance", "timescale_hours", "layer_correlation", "layer_amplitudes"}),
        reading_(reading),
        radius_km_(sum == nullptr ? "6371" : sum->radius_km_),
        own_{degree("lmin"), degree("lmax")},
        kept_(sum == nullptr ? own_ : narrowed(own_, sum->kept_)),
        used_(sum == nullptr || section_.has("variance") ? own_ : narrowed(own_, sum->used_)) {
    if (kept_.lmin && kept_.lmax && *kept_.lmin > *kept_.lmax && sum == nullptr) {
      section_.at("lmin").refuse(fmt::format("{} is {}, above lmax = {}; lower it",
                                             section_.name_of("lmin"), *kept_.lmin, *kept_.lmax));
    }
  }

  Spectrum read() {
    return located(section_.node(), "spectrum.", [&] {
      return read_layering(section_, in_time(sized(limited(shape()))), reading_);
    });
  }

 private:
  std::optional<std::int64_t> degree(std::string_view key) {
    if (!section_.has(key)) return std::nullopt;
    return section_.whole(key, {}, limits::lmax);
  }

  Spectrum shape() {
    const std::string_view kind =
        section_.one_of({"polynomial", "factors", "matern", "table", "gaussian", "power_law",
                         "cross", "polarised", "winds", "sum"});
    if (kind == "polynomial") return Spectrum::polynomial(section_.reals(kind));
    if (kind == "factors") return read_factors(section_.at(kind), section_.name_of(kind));
    if (kind == "matern") {
      return read_matern(
          section_.section(kind, {"nu", "kappa", "range_deg", "range_km", "radius_km"}),
          radius_km_);
    }
    if (kind == "gaussian")
      return read_gaussian(
          section_.section(kind, {"length_deg", "length_km", "radius_km", "slope"}), radius_km_);
    if (kind == "table") return Spectrum::table(listed(kind));
    if (kind == "cross" || kind == "polarised") {
      Spectrum several = (kind == "cross" ? read_cross : read_polarised)(section_, used_, reading_);
      end_at(kind, *several.lmax());
      return several;
    }
    if (kind == "winds")
      return winds(section_.section(kind, {"stream_function", "velocity_potential", "radius_km"}));
    if (kind == "sum") return parts(section_.at(kind), section_.name_of(kind));

    Spectrum law = read_power_law(section_.section(kind, {"slope", "offset"}), kept_);
    if (own_.lmin == 0 && nearest(section_.node(), "power_law.offset").text == "0") {
      section_.at("lmin").refuse(
          "a power law without an offset starts at l = 1; raise lmin, or give it an offset");
    }
    return law;
  }

  Spectrum parts(Node& list, const std::string& name) {
    if (list.kind != Node::Kind::list || list.children.size() > limits::sum_terms) {
      list.refuse(fmt::format("{} needs a list of 1 to {} spectra, each starting with '- '", name,
                              limits::sum_terms));
    }
    std::vector<Spectrum> spectra;
    for (Node& item : list.children) {
      const std::string part = fmt::format("{}.{}", name, spectra.size());
      spectra.push_back(SpectrumReader(item, part, reading_, this).read());
    }
    return Spectrum::sum(spectra);
  }

  Spectrum winds(Section potentials) {
    const double radius_km = potentials.positive("radius_km", radius_km_);
    radius_km_ = spell_number(radius_km);
    const auto potential = [&](std::string_view key) -> std::optional<Spectrum> {
      if (!potentials.has(key)) return std::nullopt;
      return SpectrumReader(potentials.at(key), potentials.name_of(key), reading_, this).read();
    };
    const std::optional<Spectrum> stream_function = potential("stream_function");
    return Spectrum::winds(stream_function, potential("velocity_potential"), radius_km);
  }

  std::vector<double> listed(std::string_view key) {
    std::vector<double> values = read_listed(section_, key, used_, reading_);
    end_at(key, std::ssize(values) - 1);
    return values;
  }

  // A table or a window ends the spectrum, which is worth a word if more was to come.
  void end_at(std::string_view key, std::int64_t last) {
    if (kept_.lmax && last < *kept_.lmax) {
      reading_.notices.push_back(fmt::format("{} ends at l = {}, so C_l is 0 from there to l = {}",
                                             section_.name_of(key), last, *kept_.lmax));
    }
    kept_ = narrowed(kept_, {.lmax = last});
    used_ = narrowed(used_, {.lmax = last});
  }

  Spectrum windowed(const Spectrum& spectrum) {
    if (spectrum.components().kind != Components::Kind::polarised)
      return spectrum.with_window(listed("window"));
    const auto [of_t, of_e_and_b] = read_two_windows(section_, used_, reading_);
    end_at("window", std::max(std::ssize(of_t), std::ssize(of_e_and_b)) - 1);
    return spectrum.with_window(of_t, of_e_and_b);
  }

  Spectrum limited(Spectrum spectrum) {
    if (own_.lmax) spectrum = spectrum.with_lmax(*own_.lmax);
    if (own_.lmin) spectrum = spectrum.with_lmin(*own_.lmin);
    if (section_.has("window")) spectrum = windowed(spectrum);
    if (section_.has("beam_fwhm_arcmin"))
      spectrum = spectrum.with_beam(section_.real("beam_fwhm_arcmin") * radians_per_arcmin);
    return spectrum;
  }

  // 0 switches a part off.
  double size(std::string_view key) { return section_.real(key) == 0 ? 0 : section_.positive(key); }

  Spectrum sized(Spectrum spectrum) {
    if (section_.has("scale")) spectrum = spectrum.scaled(size("scale"));
    if (!section_.has("variance")) return spectrum;
    spectrum = spectrum.with_variance(size("variance"));
    if (size("variance") == 0 || spectrum.components().kind == Components::Kind::winds)
      return spectrum;
    const double in_mean = spectrum.power(0) / (4 * std::numbers::pi * spectrum.variance());
    if (in_mean > 0.99 && spectrum.lmax() != 0) {
      reading_.notices.push_back(fmt::format(
          "over 99% of {} is in l = 0, which only shifts a whole map; set lmin: 1 beside it to "
          "make it the variance about each map's mean",
          section_.name_of("variance")));
    }
    return spectrum;
  }

  Spectrum in_time(const Spectrum& spectrum) {
    if (!section_.has("timescale_hours")) return spectrum;
    Spectrum evolving = spectrum.with_timescale(section_.real("timescale_hours"));
    if (reading_.has_time) return evolving;
    const std::string notice = "timescale_hours is ignored, as there is no time section";
    if (std::ranges::count(reading_.notices, notice) == 0) reading_.notices.push_back(notice);
    return spectrum;
  }

  Section section_;
  Reading& reading_;
  std::string radius_km_;  // the default, which a wind's potentials take from it
  Degrees own_;
  Degrees kept_;  // within the limits of the enclosing sums too
  Degrees used_;  // those kept, and those that count towards a `variance` before a sum drops them
};

}  // namespace

Spectrum read_spectrum(Node& node, Reading& reading) {
  Spectrum spectrum = SpectrumReader(node, "spectrum", reading).read();
  // This refuses what lacks an lmax.
  const double variance = located(node, "spectrum.", [&] { return spectrum.variance(); });
  if (variance == 0 && spectrum.components().kind == Components::Kind::winds)
    node.refuse("spectrum.winds has power only at l = 0, which gives no wind; add higher degrees");
  check_stored_size(node, spectrum);
  return spectrum;
}

}  // namespace ringwalk::config
