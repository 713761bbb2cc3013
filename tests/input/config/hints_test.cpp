#include <doctest/doctest.h>

#include "ringwalk/error.hpp"
#include "ringwalk/input/config/config.hpp"

namespace ringwalk::test {
namespace {

std::string complaint_about(const std::string& assignment) {
  try {
    parse_config("spectrum: {matern: {nu: 1, kappa: 3}}\ngrid: {nlat: 8}", "run.yaml",
                 {assignment});
  } catch (const InputError& error) {
    return error.what();
  }
  return "accepted";
}

}  // namespace

TEST_SUITE_BEGIN("config");

TEST_CASE("an unknown word gets the advice that fits it") {
  for (const auto& [assignment, advice] : std::vector<std::pair<std::string, std::string>>{
           {"grid.ntla=8", "; its keys are type, "},
           {"grid.nalt=8", "did you mean 'nlat'? Its keys are type, "},
           {"grid.NLAT=8", "did you mean 'nlat'?"},
           {"spectrum.polynominal=[1]", "did you mean 'polynomial'?"},
           {"spectrum.matern.range=3", "did you mean 'range_deg' or 'range_km'?"},
           {"modes.mmax=3", "did you mean 'm_max'?"},
           {"grid.type=octohedral", "did you mean 'octahedral'? The choices are "},
           {"grid.type=banana", "; the choices are equiangular, "},
           {"notes=x", "; its keys are spectrum, "},
           {"grid.type=Gaussian", "is 'gauss_legendre'"},
           {"grid.type=cubed sphere", "use 'points'"},
           {"output.precision=float16", "lacks that precision"},
           {"spectrum.matern.alpha=2", "nu, which is alpha - 1"},
           {"spectrum.matern.tau=3", "tau is kappa"},
           {"spectrum.tau=6", "spectrum.timescale_hours"},
           {"spectrum.sigma=2", "spectrum.variance, the square"},
           {"spectrum.cls=[1]", "spectrum.table"},
           {"spectrum.fwhm=1", "beam_fwhm_arcmin, in arcminutes"},
           {"grid.pixwin=true", "spectrum.window"},
           {"grid.nest=true", "ringwalk export"},
           {"grid.nz=8", "grid.nlat"},
           {"field.polarisation=true", "spectrum.polarised"},
           {"seed=1", "as samples.seed."},
           {"count=1", "as layers.count or time.count or samples.count."},
           {"spectrum.names=[a]", "as layers.names."},
           {"spectrum.convention=iau",
            "as spectrum.cross.convention or spectrum.polarised.convention."},
           {"spectrum.repair=true", "as spectrum.cross.repair or spectrum.polarised.repair."},
           {"spectrum.layer_correlation.Exponential=1", "did you mean 'exponential'?"},
           {"spectrum={winds: {stream_function: {Matern: 1}}}", "did you mean 'matern'?"},
           {"modes.l_max=8", "as spectrum.lmax."},
           {"spectrum.matern.variance=1", "as spectrum.variance."},
           {"spectrum={sum: [{nu: 1}]}", "as spectrum.matern.nu."},
           {"spectrum={sum: [{Matern: 1}]}", "did you mean 'matern'?"},
           {"spectrum.grid.nlat=8", "a section of its own"}}) {
    const std::string message = complaint_about(assignment);
    INFO(message);
    CHECK(message.find(advice) != std::string::npos);
    CHECK((message.find("did you mean") != std::string::npos) == advice.starts_with("did you"));
  }
}

TEST_CASE("text that is stored holds no NUL") {
  CHECK(complaint_about(R"(layers.names=["a\0b", c])").find("NUL") != std::string::npos);
  CHECK(complaint_about(R"(output.path="a\0b.h5")").find("NUL") != std::string::npos);
  CHECK(complaint_about(R"(layers.names=["a\nb", c])") ==
        "accepted");  // released files may have it
  CHECK(complaint_about(R"(layers.names=["\u00e9t\u00e9", "a b"])") == "accepted");
  CHECK(complaint_about(R"(output.path="a\nb.h5")") == "accepted");
}

TEST_SUITE_END();

}  // namespace ringwalk::test
