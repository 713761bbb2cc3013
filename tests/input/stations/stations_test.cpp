// Text lists of places, in the layouts of weather services, spreadsheets and people.
#include <doctest/doctest.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cmath>
#include <filesystem>
#include <fstream>
#include <string>
#include <utility>
#include <vector>

#include "ringwalk/error.hpp"
#include "ringwalk/input/mesh/read_mesh.hpp"

namespace ringwalk::test {
namespace {

// Columns from 1, for a list without a header.
using ColumnNumbers = std::pair<int, int>;

// "51.5 -0.1; nan nan" and the notices, or else the error.
std::string list_reading(const std::string& text, ColumnNumbers columns = {}) {
  const auto path = std::filesystem::temp_directory_path() / fmt::format("{}_list", getpid());
  std::ofstream(path, std::ios::binary) << text;
  MeshRequest request;
  request.path = path;
  if (columns.first > 0) {
    request.lat_name = std::to_string(columns.first);
    request.lon_name = std::to_string(columns.second);
  }
  std::string found;
  try {
    const MeshFile file = read_mesh(request);
    for (std::size_t i = 0; i < file.mesh.latitudes.size(); ++i) {
      found += fmt::format("{}{:g} {:g}", i == 0 ? "" : "; ", file.mesh.latitudes[i],
                           file.mesh.longitudes[i]);
    }
    for (const std::string& notice : file.notices) found += " ! " + notice;
  } catch (const InputError& error) {
    found = error.what();
  }
  std::filesystem::remove(path);
  return found;
}

void check_lists(const std::string& expected, const std::vector<std::string>& texts,
                 ColumnNumbers columns = {}) {
  for (const std::string& text : texts) {
    INFO(text.substr(0, 400));
    CHECK(list_reading(text, columns) == expected);
  }
}

void check_list_says(const std::string& text, const std::string& start, const std::string& words,
                     ColumnNumbers columns = {}) {
  const std::string found = list_reading(text, columns);
  INFO(text.substr(0, 400), " gave ", found);
  CHECK(found.starts_with(start));
  CHECK(found.find(words) != std::string::npos);
}

}  // namespace

TEST_SUITE_BEGIN("stations");

TEST_CASE("aligned columns may have empty cells and names of several words") {
  check_lists("51.5 -0.1; 55 6.25",
              {("ID    WMO     LAT     LON  ELEV  NAME\n"
                "001   101   51.50   -0.10    25  North\n"
                "002         55.00    6.25    12  South Bay\n"),

               ("ID    WMO     LAT     LON  ELEV  NAME\n"
                "001         51.50   -0.10    25  North End\n"
                "002         55.00    6.25    12  South Bay\n"),

               ("Stations, with LAT and LON in degrees\n\n"
                "USAF   STATION NAME   CTRY ST CALL  LAT     LON      ELEV(M)\n"
                "007018 BUOY #7018                   +51.500 -000.100 +7018.0\n"
                "007026 O'HARE 2 (A)   US      KORD  +55.000 +006.250\n"),

               ("# name      lat    lon    z\n"
                "# ------  -----  -----  ---\n"
                "            deg    deg    m\n"
                "Pier 7     51.5   -0.1\n"
                "Aa         55.0   6.25   12\n"),

               ("NAME       WMO LAT  LON\n"
                "\u00C5\u00C4\u00D6 \u00E5\u00E4\u00F6        51.5 -0.1\n"
                "Bergen Ost 101 55.0 6.25\n"),

               ("NAME       WMO LAT  LON\n"
                "\u00C5\u00C4\u00D6         51.5 -0.1\n"
                "Bergen Ost 101 55.0 6.25\n"),

               ("NAME       LAT    LON  ID  ST\n"
                "Pier 7    51.5  -0.10  A1  NY\n"
                "Sandhamn  55.0   6.25  A2  CA\n"),

               ("NAME                 LAT    LON\n"
                "Au Pier            51.50  -0.10\n"
                "Le Mans South      55.00   6.25\n"),

               ("NAME   LAT       LON\n"
                "A      51 30 N   000 06 W\n"
                "B      55 00 N   006 15 E\n"),

               ("        name   lat   lon\n"
                "0     Pier 7  51.5 -0.10\n"
                "1  South Bay  55.0  6.25\n"),

               ("Stations_id von_datum Stationshoehe geoBreite geoLaenge Stationsname Bundesland\n"
                "----------- --------- ------------- --------- --------- ------------ ----------\n"
                "00001 19370101        478     51.5000   -0.1000 Au a. d. See 2      Th\xFCringen\n"
                "00003 18910101                55.0000    6.2500 Aachen              Hessen\n")});
  check_lists("17.125 -61.75; 25.25 55.5",
              {"AA001  17.1250  -61.7500   10.0    NORTH FIELD (UA)   1947\n"
               "AA002  25.2500   55.5000           BAY                1935\n",
               "NORTH FIELD  17.125  -61.75\nBAY          25.250   55.50\n"},
              {2, 3});
  check_lists("1.5 20; 3.5 40", {"AA1 NY  1.5 20  7\nAA2     3.5 40  8\n"}, {3, 4});
}

TEST_CASE("rows that only seem to be aligned are read in the order of their words") {
  check_lists(
      "10 20; 11 21",
      {"# id  lat  lon  z\n    1.00   10.00   20.00    5.00\n    2.00   11.00   21.00    6.00\n",
       "a b lat lon z\n100 5.5 10. 20. 8\n101 5.5 11. 21. 8\n",
       "station_name  lat  lon  z\nWolverhampto  10.0  20.0  10\nAylesb  11.0  21.0  10\n",
       "name           lat  lon\nWolverhampton  10   20\nAy 11 21\n",
       "name lat lon z\nParis 10 20 35\nLe Mans 11 21 40\n",
       "id name lat lon z state\nX1 Aa 10 20 12 Ohio\nX2 Bb 11 21 12 New York\n",
       "name n lat lon a b\nRome 7 10 20 x y\nNew York 7 11 21 x y\n"});
  check_list_says("name lat lon z id st\nRome 41 12 5 A B\nPier 7 10 20 5 C D\n", "/",
                  ":3: has 7 cells");
  check_list_says("id name lat lon z state\nX2 Bb 11 21 12 New York\n", "/", ":2: has 7 cells");
  check_list_says(
      "ID  WMO  LAT  LON  Z  NAME\n1  101  51.5  -0.1  25  North\n22222  103  48.7  2.3  89  Lake\n"
      "333       55.0  6.25  12  South Bay\n",
      "/", ":4: seems to have an empty cell");
}

TEST_CASE("a header that was typed without regard to aligned rows names their columns in order") {
  check_lists("30.5 37.5; 85 18", {"station_id  state  latitude  longitude  elevation\n"
                                   "A181          30.5    37.5   21\n"
                                   "A354   CA     85.0    18.0   25\n",

                                   "ST  YEAR ELEV  LAT   LON  ID\n"
                                   "NY            46   30.5       37.5   A190\n"
                                   "TX     1971   20   85.0       18.0   A646\n",

                                   "state elevation latitude longitude name\n"
                                   "TX 16  30.5  37.5 Field\n"
                                   "       85.0  18.0 York\n",

                                   "station_name latitude longitude\n"
                                   "Pier 7   30.5   37.5\n"
                                   "Mans     85.0   18.0\n"});
  check_list_says("name year lat lon wmo id\nAu 1976 10.5 20.5 5 A1\nPier 7 1973 11.5 21.5 NA A2\n",
                  "/", ":3: has 7 cells");
  check_list_says("name year lat lon id st\nAu 1976 10.5 20.5 A1 NY\nPier 7 1973 11.5 21.5 A2 CA\n",
                  "/", ":3: has 7 cells");
  check_list_says("lat,lon\n52N,01320E\n", "52 1320 !", ":2: the longitude 'lon' is 1320");
}

TEST_CASE("hemispheres and minutes may stand apart") {
  check_lists("-33.75 -70.5",
              {"name,lat,NS,lon,EW\nA,33.75,S,70.5,W\n", "lat,lon,N/S,E/W\n33.75,70.5,South,West\n",
               "lat,lat_dir,lon,lon_dir\n33.75,s,70.5,w\n", "lat,,lon,,z\n33.75,S,70.5,W,1\n",
               "lat,lon,hemisphere\n33.75,70.5,SW\n", "lat,lon,hemisphere\n-33.75,-70.5,S\n",
               "name lat lon\nA 33.75 S 70.5 W\n", "name,lat_S,lon_W\nA,33.75,70.5\n",
               "South Latitude;West Longitude\n33,75;70,5\n", "lat_S,lon_W\n-33.75,-70.5\n",
               "lat_S,lon_W\n33.75S,70.5W\n", "Lat S    Lon W\n33.75    70.5\n",
               "id;lat;lon\nA;33-45S;070-30-00W\n",
               "lat_deg,lat_min,NS,lon_deg,lon_min,EW\n33,45,S,70,30,W\n",
               "lat_d,lat_m,lat_s,lon_d,lon_m,lon_s\n-33,44,60,-70,30,0\n",
               "latd,latm,NS,longd,longm,EW\n33,45,S,70,30,W\n",
               "dec_d,dec_m,dec_s,ra_d,ra_m,ra_s\n-33,45,0,-70,30,0\n",
               "lat_err,N/S,lon_err,E/W,lat,NS,lon,EW\n1,N,1,E,33.75,S,70.5,W\n",
               "lat,min,sec,lon,min,sec\n-33,44,60,-70,30,0\n"});
  check_lists("-33.75 187.5", {"dec_d,dec_m,dec_s,ra_h,ra_m,ra_s\n-33,45,0,12,30,0\n"});
  check_lists("-33.75 -70.5", {"A 33.75 S 70.5 W\n"}, {2, 4});
  check_lists("33 70", {"name,lat,lon\nS,33,70\n", "lat_s,lon_s\n33,70\n", "lat,lon,min\n33,70,9\n",
                        "lat,lon,country\n33,70,SW\n", "lat,lon,z,wind\n33,70,5,W\n",
                        "lat,lon,Breite,Laenge\n33,70,5,6\n"});
  check_list_says("lat,lon,side\n33,70,W\n", "33 -70 !", "is taken for the hemisphere");
  check_list_says("lat,lon_w\n33,70\n", "33 -70 !", "is taken to count west");
  check_list_says("lat,lon_W\n33,70\n34,-5\n", "/", ":3: 'lon_W' has both signs");
  check_lists("-33.75 -70.5", {"lat,NS,lon,EW\n3.375E+01,S,7.05E+01,W\n"});
  check_list_says("lat,NS,lon\n-33,S,70\n34,S,5\n", "/", ":3: the hemisphere of point 1 is 'S'");
  check_list_says("lat,NS,lon\n33,S,70\n34,,5\n", "/", ":3: the hemisphere of point 1 is ''");
  check_list_says("lat,lon\n09-25,10\n", "/", ":2: 'lat' of point 0 is '09-25'");
}

TEST_CASE("a header is found below many comments, and beside columns that are no angles") {
  std::string notes;
  for (int i = 0; i < 1100; ++i) notes += fmt::format("# note {}\n", i);
  check_lists("-60 280",
              {notes + "ra,dec\n280,-60\n", "ra,dec\n" + notes + "280,-60\n",
               "Latitude (Decimal Degrees),Longitude (Decimal Degrees),Latitude,Longitude\n"
               "-60,280,-600000000,2800000000\n"});
  check_list_says("lat1,lon1,lat2,lon2\n1,2,3,4\n", "/", "set lat_name and lon_name");
}

TEST_CASE("rows without coordinates are masked, with a notice") {
  for (const char* text :
       {"id,lat,lon\nA,51.5,-0.1\nB,,\nC,48,2\n", "id,lat,lon\nA,51.5,-0.1\nB,3,\nC,48,2\n",
        "id lat lon\nA 51.5 -0.1\nB NA NaN\nC 48 2\n",
        "id;lat;lon\nA;51.5;-0.1\nB;5;-999.0\nC;48;2\n",
        "lat,lon\n51.5,-0.1\n-98.8888,-998.8888\n48,2\n",
        "id\tlat\tlon\tz\tn\tname\nA\t51.5\t-0.1\t1\t1\ta\nB\t\t\t7\t8\tb c d\nC\t48\t2\t1\t1\tc\n",
        ("ID   LAT   LON   Z  N  NAME\nA   51.5  -0.1  10  1  Aa\nB               12  7  Bb Cc Dd\n"
         "C   48.0   2.0  11  1  Ee\n")}) {
    check_list_says(text, "51.5 -0.1; nan nan; 48 2 !", "1 of its 3 rows, the first in line 3");
  }
  check_list_says("id,ra,dec\nA,,\nB,12:30:00,5\n", "nan nan; 5 187.5 !", "in line 2");
  check_list_says("A,x,,\nB,y,51.5,10\n", "nan nan; 51.5 10 !", "in line 1", {3, 4});
  check_list_says("A,,\nB,51.5,10\n", "51.5 10 !", ":1 is taken for a title", {2, 3});
  check_list_says("lat,lon\n10,20\n,\n11,21\n", "10 20; 11 21 !", "the first after line 2");
  check_list_says("lat,lon\n99.5,20\n", "/", "beyond a pole");
}

TEST_CASE("minutes that are written as decimals get a notice") {
  std::string text = "lat,lon\n";
  for (int i = 0; i < 60; ++i) text += fmt::format("52.{:02},13\n", i);
  check_list_says(text, "52 13; 52.01 13;", "never goes beyond .59");
  CHECK(list_reading(text + "52.75,13\n").find('!') == std::string::npos);
}

TEST_SUITE_END();

}  // namespace ringwalk::test
