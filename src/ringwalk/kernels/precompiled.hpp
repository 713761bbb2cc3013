// The headers that take most of a small kernel's time to compile. The build parses them once.
#pragma once

#include <hwy/targets.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <complex>
#include <functional>
#include <numbers>
#include <span>
#include <vector>

#if HWY_ARCH_X86
#include <immintrin.h>
#endif
