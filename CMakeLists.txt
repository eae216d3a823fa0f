cmake_minimum_required(VERSION 3.21)

file(STRINGS capi/include/slra.h version_line REGEX "define SLRA_VERSION ")
string(REGEX MATCH "[0-9]+\\.[0-9]+\\.[0-9]+" version "${version_line}")
project(slra VERSION ${version} LANGUAGES C CXX
  DESCRIPTION "Structured low-rank approximation and approximate common divisors")

option(SLRA_BUILD_TOOLBOX "Build the gateway for Octave and MATLAB, where they are found" ${PROJECT_IS_TOP_LEVEL})
option(SLRA_BUILD_PYTHON "Build the Python package, which needs nanobind" OFF)
option(SLRA_BUILD_EXAMPLES "Build the C examples" ${PROJECT_IS_TOP_LEVEL})
option(SLRA_BUILD_TESTS "Build the tests and benchmarks" OFF)
option(SLRA_WARNINGS_AS_ERRORS "Fail the build on a warning" OFF)
set(SLRA_SANITIZE "" CACHE STRING "Sanitizers, as for -fsanitize=")
set(SLRA_REFERENCE_DIR "" CACHE PATH
  "A folder with the reference data/ and tools/; tests that need it are skipped without it")

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

# A Mac can build for its other processor, as it must for an Intel MATLAB on Apple silicon.
set(slra_processor ${CMAKE_SYSTEM_PROCESSOR})
if(APPLE AND CMAKE_OSX_ARCHITECTURES)
  set(slra_processor "${CMAKE_OSX_ARCHITECTURES}")
endif()

include(GNUInstallDirs)
include(cmake/Compiler.cmake)
include(cmake/Dependencies.cmake)

add_subdirectory(slra)
add_subdirectory(capi)
if(SLRA_BUILD_TOOLBOX)
  add_subdirectory(matlab)
endif()
if(SLRA_BUILD_PYTHON)
  add_subdirectory(python)
endif()
if(SLRA_BUILD_TESTS)
  enable_testing()
  add_subdirectory(tests)
endif()
if(PROJECT_IS_TOP_LEVEL)
  include(cmake/Packaging.cmake)
endif()
