# Tests labelled "slow" build the project again, in other ways. ./run test leaves them out unless asked.

set(SLRA_GOOGLETEST_SOURCE "" CACHE PATH "GoogleTest's sources, where its installed build does not fit")
if(SLRA_GOOGLETEST_SOURCE)
  set(INSTALL_GTEST OFF CACHE BOOL "")
  add_subdirectory(${SLRA_GOOGLETEST_SOURCE} googletest EXCLUDE_FROM_ALL)
else()
  find_package(GTest REQUIRED)
endif()

function(slra_add_google_test name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_executable(${name}_tests ${sources})
  target_include_directories(${name}_tests PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(${name}_tests PRIVATE SLRA_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_compile_options(${name}_tests PRIVATE $<$<CONFIG:Release>:-O1>)
  slra_precompile(${name}_tests <random> <gmock/gmock.h> <gtest/gtest.h>)
  execute_process(COMMAND python3 -B ${CMAKE_CURRENT_SOURCE_DIR}/support/source_groups.py ${sources}
    OUTPUT_VARIABLE groups COMMAND_ERROR_IS_FATAL ANY)
  foreach(source group IN ZIP_LISTS sources groups)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
  slra_join_groups(${name}_tests)
  target_link_libraries(${name}_tests PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  add_test(NAME ${name} COMMAND ${name}_tests)
endfunction()

add_library(allocation_probe OBJECT support/allocations.cpp)
target_include_directories(allocation_probe PRIVATE ${PROJECT_SOURCE_DIR})
set_target_properties(allocation_probe PROPERTIES CXX_VISIBILITY_PRESET default)

slra_add_google_test(engine slra_engine slra_dependencies slra_dependency_headers)
if(WIN32)  # There a program's operator new does not replace that of a DLL. The examples run the DLL.
  slra_add_google_test(capi slra_capi slra_dependencies allocation_probe -static)
else()
  slra_add_google_test(capi slra::slra allocation_probe)
endif()
if(SLRA_SANITIZE STREQUAL thread)  # Clang's runtime has an operator new, which then replaces ours.
  target_link_options(capi_tests PRIVATE LINKER:--allow-multiple-definition)
endif()

option(SLRA_TEST_PROCESS "Test the libraries below ours too; one build of them is enough" ON)

find_program(SLRA_OCTAVE octave-cli)
set(octave ${SLRA_OCTAVE} --quiet --norc --no-history)

# Runs install/NAME.sh, or for a name like sanitizers-thread, sanitizers.sh with the argument thread.
function(slra_add_script_test name)
  string(REPLACE - ";" arguments ${name})
  list(POP_FRONT arguments script)
  add_test(NAME ${name} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/install/${script}.sh
    ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR} ${arguments})
  set_tests_properties(${name} PROPERTIES TIMEOUT 2400 SKIP_RETURN_CODE 77 ${ARGN})
endfunction()
set(slow LABELS slow COST 100)  # The cost makes them start first.

# What another build needs in order to run the commands of this one; see install/common.sh.
file(CONFIGURE OUTPUT same_commands.cmake @ONLY CONTENT [[
set(CMAKE_CXX_COMPILER "@CMAKE_CXX_COMPILER@")
set(CMAKE_CXX_COMPILER_LAUNCHER "@CMAKE_CURRENT_SOURCE_DIR@/support/same_unity_file.sh"
  "@PROJECT_BINARY_DIR@" @CMAKE_CXX_COMPILER_LAUNCHER@)
set(CMAKE_BUILD_TYPE "@CMAKE_BUILD_TYPE@" CACHE STRING "")
set(SLRA_WARNINGS_AS_ERRORS "@SLRA_WARNINGS_AS_ERRORS@" CACHE BOOL "")
]])

# The scripts use the tools of Linux, and run what they build.
if(CMAKE_SYSTEM_NAME STREQUAL Linux AND NOT CMAKE_CROSSCOMPILING AND NOT SLRA_SANITIZE)
  set(has_script_tests ON)
  if(SLRA_TEST_PROCESS)
    add_executable(process_tests process/guard_pages.cpp process/process_test.cpp)
    target_include_directories(process_tests PRIVATE ${PROJECT_SOURCE_DIR})
    target_compile_options(process_tests PRIVATE -O0)
    target_link_libraries(process_tests PRIVATE slra::slra slra_engine slra_dependencies GTest::gtest_main)
    slra_add_script_test(blas_kernels)
    slra_add_script_test(process_limits)
  endif()
  foreach(name installed_library abi tuned_objects wide_integers)
    slra_add_script_test(${name})
  endforeach()
  foreach(release 6deaffb 7a6281f)  # 1.0.0 and 1.1.0.
    slra_add_script_test(released_programs-${release} COST 50)
  endforeach()
  foreach(name sanitizers-address sanitizers-thread fetch_content)
    slra_add_script_test(${name} ${slow})
  endforeach()
endif()

if(TARGET slra_octave AND SLRA_OCTAVE)
  file(GLOB suites CONFIGURE_DEPENDS toolbox/test_*.m)
  foreach(suite ${suites})
    get_filename_component(name ${suite} NAME_WE)
    add_test(NAME toolbox_${name} COMMAND ${octave} --path ${PROJECT_BINARY_DIR}/toolbox
      --path ${CMAKE_CURRENT_SOURCE_DIR}/toolbox/support --eval "run_tests('${name}')")
    set_tests_properties(toolbox_${name} PROPERTIES TIMEOUT 1200
      ENVIRONMENT SLRA_REFERENCE_DIR=${SLRA_REFERENCE_DIR} SKIP_REGULAR_EXPRESSION "SKIPPED:")
  endforeach()
  # The longer ones go early, so that no core idles at the end.
  set_tests_properties(toolbox_test_reference toolbox_test_manual toolbox_test_agcd_degree PROPERTIES COST 50)
  if(has_script_tests)
    add_test(NAME quality COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/quality/quality.sh ${PROJECT_BINARY_DIR} quick)
    slra_add_script_test(host_survives COST 50)
    foreach(name packages self_contained_mex other_hosts)
      slra_add_script_test(${name} ${slow})
    endforeach()
  endif()
endif()

if(has_script_tests AND SLRA_BUILD_PYTHON)
  include(hosts/hosts.cmake)
endif()

find_package(benchmark QUIET)
find_library(SLRA_LAPACKE_LIBRARY lapacke)  # A yardstick for the tuned loops.
if(benchmark_FOUND AND SLRA_LAPACKE_LIBRARY)
  file(GLOB sources CONFIGURE_DEPENDS bench/*.cpp)
  add_executable(slra_bench EXCLUDE_FROM_ALL ${sources})
  target_link_libraries(slra_bench PRIVATE slra::slra slra_engine slra_dependencies
    slra_dependency_headers allocation_probe benchmark::benchmark ${SLRA_LAPACKE_LIBRARY})
  list(JOIN octave " " octave_line)
  target_compile_definitions(slra_bench PRIVATE SLRA_OCTAVE_COMMAND="${octave_line} --path '${PROJECT_BINARY_DIR}/toolbox' --path '${CMAKE_CURRENT_SOURCE_DIR}/bench'")
endif()
