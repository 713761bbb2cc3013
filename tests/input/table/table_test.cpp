// Text tables. tests/cli/test_table_files.py has those of NumPy, healpy and Astropy.
#include "ringwalk/input/table/table.hpp"

#include <doctest/doctest.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <numbers>

#include "ringwalk/error.hpp"

namespace ringwalk::test {
namespace {

TableRequest wanting(std::optional<Quantity> quantity, std::optional<std::string> column = {},
                     std::optional<std::int64_t> lmin = {}, std::optional<std::int64_t> lmax = {}) {
  return {"", std::move(column), quantity, lmin, lmax};
}

struct TableFile {
  explicit TableFile(const std::string& bytes) { std::ofstream(path, std::ios::binary) << bytes; }
  ~TableFile() { ::unlink(path.c_str()); }
  std::string path =
      std::filesystem::temp_directory_path() / (std::to_string(getpid()) + "_cl.dat");
};

Table table_of(const std::string& bytes, TableRequest request = wanting(Quantity::cl)) {
  const TableFile file(bytes);
  request.path = file.path;
  return read_table(request);
}

void check_table_refused(const std::string& bytes, const std::string& expected,
                         const TableRequest& request = wanting(Quantity::cl)) {
  std::string message = "accepted";
  try {
    table_of(bytes, request);
  } catch (const InputError& error) {
    message = error.what();
  }
  INFO(bytes.substr(0, 80), " gave ", message);
  CHECK(message.find("_cl.dat" + expected) != std::string::npos);
}

std::string widened(std::string_view text) {
  std::string wide = "\xFF\xFE";
  for (const char c : text) wide += {c, '\0'};
  return wide;
}

}  // namespace

TEST_SUITE_BEGIN("table");

TEST_CASE("the spelling of a table makes no difference") {
  for (const std::string& text : std::vector<std::string>{
           "2 1234.5\n3 0.25\n4 1e-100\n",
           "2.000e+00 1.2345e+03\r\n3.000e+00 2.5e-01\r\n4.000e+00 1e-100\r\n\x1A",
           "   2  0.12345D+04\r   3  +.25d0\r   4  0.1-099",
           "\xEF\xBB\xBFl,Cl\n2,1234.5\n3,0.25\n4,1E-100\n",
           widened("l\tCl\r\n2\t1234.5\r\n3\t0.25\r\n4\t1e-100\r\n"),
           "sep=;\nSpektrum f\xFCr 2018;\n;\nl;Cl\n2;1234,5\n;\n\n3;0,25\n4;1,0E-100\n",
           "l;Cl\n2;1.234,5\n3;0,25\n4;1E-100\n",
           "l\tCl\n2\t1\u202F234,5\n3\t0,25\n4\t1E\u2212100\n",
           "\"l\",\"Cl\"\n\"2\",\"1,234.5\"\n\"3\",\"0.25\"\n\"4\",\"1e-100\"\n",
           "l,Cl\n2,\"1234,5\"\n3,\"0,25\"\n4,1e-100\n", "2 1234,5\n3 0,25\n4 1e-100\n",
           "2, 1234,5\n3, 0,25\n4, 1e-100\n", "2 , 1234.5\n3 , 0.25\n4 , 1e-100\n",
           "2\t1234.5\n3\t\t0.25\n4 1e-100\n",
           "2018 best fit\n\nell C_ell [uK^2]\n--- ---\n2 1234.5 # peak\n# a\n3 0.25\n4 1e-100\n",
           ",,,\n,l,Cl,remark\n,2,1234.5,\n,3,0.25,\"low, alas\"\n,4,1e-100,\n",
           ",ell,cl\n0,2,1234.5\n1,3,0.25\n2,4,1e-100\n",
           "error,Cl,l\n1,1234.5,2\n1,0.25,3\n1,1e-100,4\n", "Cl,l\n1234.5,2\n0.25,3\n1e-100,4\n",
           "| l | Cl |\n|---|---|\n| 2 | 1234.5 |\n| 3 | 0.25 |\n| 4 | 1e-100 |\n",
           "4 1e-100\n3 0.25\n2 1234.5\n", "0\n0\n1234.5\n0.25\n1e-100\n",
           "0,\n0,\n1234.5,\n0.25,\n1e-100,\n", "Cl\n0\n0\n1234,5\n0,25\n1e-100\n",
           "0,00\n0,00\n1234,50\n0,25\n1,00e-100\n", "0,1\n2.0,1234.5\n3.0,0.25\n4.0,1e-100\n",
           "0, 0,\n1, 0,\n2,1234.5,\n3,0.25,\n4,1e-100,\n",
           "0,0, 7\n1,0, 7\n2,1234.5, 7\n3,0.25, 7\n4,1e-100, 7\n",
           "2,\t1234.5\n3,0.25\n4,  1e-100\n", "# TT spectrum\n2 1234.5\n3 0.25\n4 1e-100\n",
           "l Cl\n2 1234.5 9\n3 0.25 8\n4 1e-100 7\n",
           "# TT EE\n0 0\n0 0\n1234.5 1\n0.25 2\n1e-100 3\n",
           "0 0\n0 0\n1234.5 1\n0.25 2\n1e-100 3\n",
           // R's write.table and write.csv, with and without quotes, names and l
           "\"L\" \"TT\"\n\"1\" 2 1234.5\n\"2\" 3 0.25\n\"3\" 4 1e-100\n",
           "\"L\",\"TT\"\n\"7\",2,1234.5\n\"5\",3,0.25\n\"9\",4,1e-100\n",
           "L\tTT\n1\t2\t1234.5\n2\t3\t0.25\n3\t4\t1e-100\n",
           "\"1\" 2 1234.5\n\"2\" 3 0.25\n\"3\" 4 1e-100\n",
           "\"V1\" \"V2\"\n\"1\" 2 1234.5\n\"2\" 3 0.25\n\"3\" 4 1e-100\n",
           "\"\",\"V1\",\"V2\"\n\"1\",2,1234.5\n\"2\",3,0.25\n\"3\",4,1e-100\n",
           "\"x\"\n\"1\" 0\n\"2\" 0\n\"3\" 1234.5\n\"4\" 0.25\n\"5\" 1e-100\n",
           "\"\",\"x\"\n\"1\",0\n\"2\",0\n\"3\",1234.5\n\"4\",0.25\n\"5\",1e-100\n",
           ",0\n0,0.0\n1,0.0\n2,1234.5\n3,0.25\n4,1e-100\n"}) {
    INFO(text);
    Table table;
    CHECK_NOTHROW(table = table_of(text));
    CHECK(table.values == std::vector<double>{0, 0, 1234.5, 0.25, 1e-100});
    CHECK(table.notices.empty());
  }
  CHECK(table_of("0,1,2.5\n1.0,3,2\n2.0,5,1\n").values == std::vector<double>{1, 3, 5});
  CHECK(table_of("1,5\n2,25\n").values == std::vector<double>{0, 5, 25});
  CHECK(table_of("Cl\n1,5\n2,25\n").values == std::vector<double>{1.5, 2.25});
  CHECK(table_of("999;0,5\n1.000;0,25\n").values.at(1000) == 0.25);
}

TEST_CASE("columns and quantities are those of CAMB, CLASS, Planck and pyshtools") {
  const std::string camb =
      "#    L    TT             EE             BB             TE          \n"
      "     2    0.60000E+01    0.30000E+01    0.10000E-05    0.20000E+01\n"
      "     3    0.24000E+02    0.60000E+01    0.30000E-05   -0.30000E+01\n";
  const std::string classy =
      "# dimensionless total [l(l+1)/2pi] C_l's\n# for l=2 to 3\n#\n"
      "# 1:l     2:TT     3:EE\n   2   6.0e+00   3.0e+00 \n   3   2.4e+01   6.0e+00 \n";
  const std::string planck = "# l Dl -dDl +dDl\n 2.0e+00 6.0 3.0 1.0\n 3.0e+00 24.0 6.0 1.0\n";
  const auto c3 = [](const std::string& text, const TableRequest& request) {
    return doctest::Approx(table_of(text, request).values.at(3) / std::numbers::pi).epsilon(1e-14);
  };
  for (const std::string& text : {camb, classy, planck}) {
    CHECK(c3(text, wanting(Quantity::dl)) == 4);
    CHECK(c3(text, wanting(Quantity::dl, "3")) == 1);
    check_table_refused(text, ": a text table needs `quantity`", wanting({}));
  }
  CHECK(c3(camb, wanting(Quantity::dl, "ee")) == 1);
  CHECK(c3(classy, wanting(Quantity::dl, "EE")) == 1);
  CHECK(c3("3 7\n", wanting(Quantity::degree_variance)) == 4);
  CHECK(table_of("1\n-0.5\n", wanting(Quantity::amplitude)).values == std::vector{1.0, -0.5});

  CHECK(table_of(camb).notices.at(0).ends_with("CAMB, which writes Dl"));
  check_table_refused(classy, ": is to be read as Cl, but its header says Dl");
  check_table_refused(planck, ": is to be read as Cl, but its header says Dl");
  check_table_refused("l,$C_\\ell^{TT}$\n2,1.5\n", ": is to be read as Dl", wanting(Quantity::dl));
  CHECK_NOTHROW(table_of("# raw, not l(l+1)C_l/2pi\n2 1.5\n"));
  CHECK_NOTHROW(table_of("# lensed Cls\nl clustering\n2 1.5\n", wanting(Quantity::dl)));

  check_table_refused(camb, ":3: the value at l = 3 is -3", wanting(Quantity::dl, "TE"));
  check_table_refused(camb, ": has no column 'PP'; give the name or number of one of 1 'L', 2 'TT'",
                      wanting(Quantity::dl, "PP"));
  check_table_refused(camb, ": has no column '6'", wanting(Quantity::dl, "6"));
  check_table_refused(camb, ": column '1' is l itself", wanting(Quantity::dl, "1"));
  check_table_refused("l a a\n2 1 2\n", ": has more than one column", wanting(Quantity::cl, "a"));
}

TEST_CASE("gaps in l are bridged by power laws, with a notice") {
  const Table table = table_of("1 1\n10 1e-3\n100 1e-6\n102 0\n", wanting(Quantity::cl, {}, 5));
  CHECK(table.values.at(4) == 0);
  for (int l = 5; l <= 100; ++l) {
    CHECK(table.values.at(l) * std::pow(l, 3) == doctest::Approx(1).epsilon(1e-13));
  }
  CHECK(table.values.at(101) / 5e-7 == doctest::Approx(1));
  CHECK(table.notices.at(0).ends_with(
      "95 of the values up to l = 102 are interpolated, the first at l = 5"));
}

TEST_CASE("an l that is not whole is interpolated likewise") {
  const Table table = table_of("2.5 16\n5 4\n12.5 0.64\n");  // 100 / l²
  CHECK(table.values.size() == 13);
  CHECK(table.values.at(2) == 0);
  for (int l = 3; l <= 12; ++l) {
    CHECK(table.values.at(l) * l * l == doctest::Approx(100).epsilon(1e-13));
  }
  CHECK(table.notices.at(0).ends_with(
      "9 of the values up to l = 12 are interpolated, the first at l = 3"));
}

TEST_CASE("the lensing potential has a factor of its own") {
  const std::string camb = "# L TT EE BB TE PP TP EP\n2 9 1 0 2 18 3 0\n3 9 1 0 2 72 3 0\n";
  const std::string classy = "# [l(l+1)/2pi] C_l's\n# 1:l 2:TT 3:phiphi 4:dd\n3 9 6 72\n";
  const auto potential = [](const char* column) {
    return wanting(Quantity::lensing_potential, column);
  };
  const auto about_pi = doctest::Approx(std::numbers::pi).epsilon(1e-14);
  CHECK(table_of(camb, potential("PP")).values.at(2) == about_pi);
  CHECK(table_of(camb, potential("6")).values.at(3) == about_pi);
  CHECK(table_of(classy, wanting(Quantity::dl, "phiphi")).values.at(3) == about_pi);
  CHECK(table_of(classy, potential("dd")).values.at(3) == about_pi);
  check_table_refused(camb, ": the PP of CAMB and Planck is [l(l+1)]^2",
                      wanting(Quantity::dl, "6"));
  check_table_refused(camb, ": CAMB's TP is a cross-spectrum", wanting(Quantity::dl, "TP"));
  check_table_refused(classy, ": is to be read as lensing_potential", potential("phiphi"));
  check_table_refused("# L TT EE TE PP TP\n2 9 1 2 1e6 3\n", ": has the columns of CAMB's scalCls",
                      potential("PP"));
  const Table unheaded = table_of(camb.substr(camb.find('\n')), wanting(Quantity::dl, "6"));
  CHECK(unheaded.notices.at(0).ends_with("set quantity: lensing_potential"));
}

TEST_CASE("keys settle what a table leaves open") {
  const auto with_l = [](const char* l_column, std::optional<std::string> column = {}) {
    TableRequest request = wanting(Quantity::cl, std::move(column));
    request.l_column = l_column;
    return request;
  };
  using Values = std::vector<double>;
  const std::string bins = "# bin L_min L_max L_av Cl\n1 0 1 1 9\n2 2 2 2 8\n3 3 4 3 7\n";
  check_table_refused(bins, ": either of the first two columns could be l; set `l_column`");
  CHECK(table_of(bins, with_l("l_av")).values == Values{0, 9, 8, 7});
  CHECK(table_of(bins, with_l("4", "Cl")).values == Values{0, 9, 8, 7});
  CHECK(table_of("index,Cl\n1,5\n2,3\n", with_l("none")).values == Values{5, 3});
  CHECK(table_of("index,Cl\n1,5\n2,3\n", with_l("1")).values == Values{0, 5, 3});
  CHECK(table_of("1 5\n2 3\n", with_l("none")).values == Values{1, 2});
  CHECK(table_of("0\n1.5\n", with_l("none")).values == Values{0, 1.5});
  CHECK(table_of("0\n1.5\n", wanting(Quantity::cl, "0")).values == Values{1.5});

  const std::string r = "\"L\" \"TT\" \"EE\"\n\"1\" 1 5 7\n\"2\" 2 3 6\n";
  CHECK(table_of(r, wanting(Quantity::cl, "2")).values == Values{0, 5, 3});
  CHECK(table_of(r, wanting(Quantity::cl, "4")).values == Values{0, 7, 6});
  check_table_refused(r, ": column 3 is 'EE', or 'TT' if the row labels count",
                      wanting(Quantity::cl, "3"));
}

TEST_CASE("what lies outside lmin and lmax is not judged") {
  const std::string text = "0 nan\n1 -1\n2 0.5\n3 0.25\n4 ***\n4\n100000 1\n";
  CHECK(table_of(text, wanting(Quantity::cl, {}, 2, 3)).values == std::vector{0., 0., 0.5, 0.25});
  CHECK(table_of("1 1\n100000 1\n", wanting(Quantity::cl, {}, {}, 65535)).values.size() == 65536);
  check_table_refused("1 1\n65536 1\n", ": runs to l = 65536; set lmax");
  check_table_refused("2 1\n3 1\n", ": runs from l = 2 to 3", wanting(Quantity::cl, {}, 4));
  check_table_refused("2 1\n9 -1\n", ":2: the value at l = 9", wanting(Quantity::cl, {}, {}, 5));
}

TEST_CASE("a faulty or ambiguous table is refused with its line") {
  for (const auto& [text, expected] : std::vector<std::pair<std::string, std::string>>{
           {"# l Cl\n\n2 1\n3 -1\n", ":4: the value at l = 3 is -1"},
           {"2 NaN\n3 1\n", ":1: the value at l = 2 is nan"},
           {"2 1\n3 1e999\n", ":2: the value at l = 3 is inf"},
           {"2 1\n3 1\n2 1\n", ":3: l = 2 is repeated from "},
           {"2 ******\n3 1\n", ":1: column 2 is '******'"},
           {"l,Cl\n2,\n3,1.5\n", ":2: column 2 is empty"},
           {"l\tCl\n2\t\n3\t\n", ":2: column 2 is empty"},
           {"2\n3 1.5\n", ":2: has 2 cells where the first row has 1"},
           {"l Cl\n2\n3\n", ": holds only l"},
           {"1.5\n#DIV/0!\n0.5\n", ":2: column 1 is '#DIV/0!'"},
           {"n/a\n0.5\n", ":1: column 1 is 'n/a'"},
           {"TT,EE\nabout 0,0\n0.5,1\n0.2,1\n", ":2: column 1 is 'about 0'"},
           {"#N/A\n0.5\n", ":1: column 1 is '#N/A'"},
           {"2 1 5\n3 5\n", ":2: has 2 cells where"},
           {"2,1.5\n3,1,5\n", ":2: has 3 cells where"},
           {"l,Cl\n2,1,5\n3,2,5\n", ":2: has more cells than the header"},
           {"2,5\n2,6\n1,7\n", ":1: the commas may be decimal marks or separators"},
           {"2;1,234\n3;5,678\n", ":1: '1,234' may have a decimal mark or a thousands"},
           {"2;0,5\n3;1.125\n", ":2: '1.125' may have a decimal mark or a thousands"},
           {"2.2 1\n2.8 2\n", ": runs from l = 2.2 to 2.8, with no whole l"},
           {"0\n1.5\n0.25\n", ":1: '0' could be pandas' header or the row for l = 0"},
           {"Cl\n1 .5\n2 .25\n", ": column 1 'row' could be l or only count the rows; set `l_col"},
           {"index,Cl\n1,.5\n2,.25\n", ": column 1 'index' could be l or only count the rows"},
           {"9.5 .5\n2.5 .25\n5.5 .1\n", ": column 1 could be l or a spectrum; set `l_column`"},
           {".5 2\n.25 3\n.1 4\n", ": column 2 could be l"},
           {"0 2 .5\n1 3 .5\n2 4 .5\n", ": either of the"},
           {"0 2.5 .5\n1 7.5 .5\n2 12.5 .5\n3 17 .5\n4 22 .5\n5 27 .5\n6 32 .5\n7 37 .5\n",
            ": either of the"},
           {std::string(300'000, '1'), ":1: is longer than 256 KiB"},
           {"-1 1\n", ":1: l is -1"},
           {"1 0.5 0.25 0.125\n", ":1: the table seems to lie on its side"},
           {"0 2 .5\n1 3 .5\n2 4 .5\n3 5 .5\n4 6 .5\n5 7 .5\n6 8 .5\n7 9 .5\n", ": either of the"},
           {",Multipole moment,Cl\n0,2,.5\n1,5,.5\n2,9,.5\n", ": either of the"},
           {"# l_min l_max Cl\n2 9 .5\n10 19 .5\n20 29 .5\n", ": either of the"},
           {"", ": has no row of numbers"},
           {"2 1\n\x01\x02", ":2: holds binary data"},
           {"\x1F\x8B\x08", ": is cut short"},
           {"\xD0\xCF\x11\xE0", ": is a workbook"}}) {
    check_table_refused(text, expected);
  }
  check_table_refused(
      "2 1\n9 nan\n",
      ":2: the value at l = 9 is nan; write a finite number, or leave it out with lmax: 2");
  check_table_refused(",bin,Cl\n0,2,.5\n1,5,.5\n2,9,.5\n", ": either of the",
                      wanting(Quantity::cl, "Cl"));
  check_table_refused("5\n4\n", ":1: the value at l = 0 is 5, but Dl is 0", wanting(Quantity::dl));
  CHECK_THROWS_WITH(read_table({"/dev/zero", {}, {}, {}, {}}), doctest::Contains("than 64 MiB"));
}

TEST_SUITE_END();

}  // namespace ringwalk::test
