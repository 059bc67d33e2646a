add_library(qpforge_flags INTERFACE)
target_compile_features(qpforge_flags INTERFACE cxx_std_20)
target_compile_options(qpforge_flags INTERFACE
  -Wall -Wextra -Wpedantic -Wshadow -Wno-missing-field-initializers
  # Stored numbers must not depend on the CPU: no fused multiply-add and no reordering, whatever CXXFLAGS says.
  -fno-fast-math -ffp-contract=off
  # These flags let loops with square roots and selections vectorise, and change no result.
  -fopenmp-simd -fno-math-errno -fno-trapping-math
  # Position-independent code is then inlined like any other.
  -fno-semantic-interposition
  # A parent project that sets no build type would otherwise get a generator many times slower.
  $<$<CONFIG:>:-O3> $<$<CONFIG:>:-DNDEBUG>)
if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 13)
  target_compile_options(qpforge_flags INTERFACE -Wno-restrict) # False alarms inside std::string: GCC bug 105329.
endif()
if(CMAKE_CXX_COMPILER_ID MATCHES "Clang")
  target_compile_options(qpforge_flags INTERFACE -Wno-pass-failed) # "omp simd" only allows a loop to be vectorised.
endif()
if(QPFORGE_WERROR)
  target_compile_options(qpforge_flags INTERFACE -Werror)
endif()
if(QPFORGE_SANITIZE)
  target_compile_options(qpforge_flags INTERFACE -fsanitize=address,undefined -fno-sanitize-recover=all)
  target_link_options(qpforge_flags INTERFACE -fsanitize=address,undefined)
endif()
