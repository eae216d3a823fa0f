cmake_minimum_required(VERSION 3.21)

file(STRINGS capi/include/slra.h version_line REGEX "define SLRA_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(slra VERSION ${version} LANGUAGES C CXX
  DESCRIPTION "Structured low-rank approximation and approximate common divisors")

option(SLRA_BUILD_TOOLBOX "Build the gateway for Octave and MATLAB, where they are found" ${PROJECT_IS_TOP_LEVEL})
option(SLRA_BUILD_EXAMPLES "Build the C examples" ${PROJECT_IS_TOP_LEVEL})
option(SLRA_BUILD_TESTS "Build the tests and benchmarks" OFF)
option(SLRA_WARNINGS_AS_ERRORS "Fail the build on a warning" OFF)
set(SLRA_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")
set(SLRA_REFERENCE_DIR "" CACHE PATH
  "A folder with the reference data/ and tools/; tests that need it are skipped without it")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_CXX_STANDARD 20)
set(CMAKE_CXX_STANDARD_REQUIRED ON)
set(CMAKE_CXX_EXTENSIONS OFF)
set(CMAKE_POSITION_INDEPENDENT_CODE ON)
set(CMAKE_CXX_VISIBILITY_PRESET hidden)
set(CMAKE_VISIBILITY_INLINES_HIDDEN ON)
if(SLRA_SANITIZE)
  add_compile_options(-fsanitize=${SLRA_SANITIZE} -fno-sanitize-recover=all -g1)
  add_link_options(-fsanitize=${SLRA_SANITIZE})
endif()

include(GNUInstallDirs)
include(cmake/Dependencies.cmake)

# The warnings of all source but the tests.
function(slra_strict target)
  target_compile_options(${target} PRIVATE -Wall -Wextra -Wconversion
    $<$<CXX_COMPILER_ID:Clang,AppleClang>:-Wno-sign-conversion>  # As in GCC's -Wconversion.
    $<$<BOOL:${SLRA_WARNINGS_AS_ERRORS}>:-Werror>)
endfunction()

add_subdirectory(slra)
add_subdirectory(capi)
if(SLRA_BUILD_TOOLBOX)
  add_subdirectory(matlab)
endif()
if(SLRA_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Packaging.cmake)
endif()
