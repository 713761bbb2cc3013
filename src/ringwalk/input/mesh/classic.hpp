// The netCDF library reads what a classic file has lost from its end as zeros, and does not tell
// where its variables lie. So the header is read here, by netCDF's file format specification.
#pragma once

#include <string>

namespace ringwalk::mesh {

/// Refuses a file of format CDF-1, CDF-2 or CDF-5 that ends before its last value.
void check_classic_length(const std::string& path);

}  // namespace ringwalk::mesh
