#pragma once

// Boost 1.74 steps enums out of their range at compile time, which newer Clang refuses.
#ifdef __clang__
#include <type_traits>

#include <boost/mpl/aux_/static_cast.hpp>
#undef BOOST_MPL_AUX_STATIC_CAST
#define BOOST_MPL_AUX_STATIC_CAST(T, value) static_cast<T>(std::is_enum_v<T> ? 0 : (value))
#endif

#include <openvdb/io/Stream.h>
#include <openvdb/openvdb.h>
#include <openvdb/tools/Prune.h>
