// Masks and the checks of input rely on NaN, and a seed's maps on the order of each sum. The build
// switches fast math off; this stops a build in which it is on all the same.
#if defined(__FAST_MATH__) || (defined(__FINITE_MATH_ONLY__) && __FINITE_MATH_ONLY__) || \
    defined(__ASSOCIATIVE_MATH__) || defined(__RECIPROCAL_MATH__)
#error "ringwalk cannot be built with fast math; remove -ffast-math, -Ofast and their parts"
#endif
