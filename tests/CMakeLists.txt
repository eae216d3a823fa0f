# Tests labelled "slow" build the project again, in other ways.

find_package(GTest REQUIRED)
add_custom_target(slra_tests)

function(slra_add_google_test name)
  file(GLOB sources CONFIGURE_DEPENDS ${name}/*.cpp)
  add_executable(${name}_tests ${sources})
  target_include_directories(${name}_tests PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(${name}_tests PRIVATE SLRA_SOURCE_DIR="${PROJECT_SOURCE_DIR}")
  target_compile_options(${name}_tests PRIVATE -O1)
  target_link_libraries(${name}_tests PRIVATE ${ARGN} GTest::gmock GTest::gtest_main)
  add_test(NAME ${name} COMMAND ${name}_tests)
endfunction()

add_library(allocation_probe OBJECT support/allocations.cpp)
target_include_directories(allocation_probe PRIVATE ${PROJECT_SOURCE_DIR})
set_target_properties(allocation_probe PROPERTIES CXX_VISIBILITY_PRESET default)

slra_add_google_test(engine slra_engine slra_dependencies)
slra_add_google_test(capi slra::slra allocation_probe)

find_program(SLRA_OCTAVE octave-cli)
set(octave ${SLRA_OCTAVE} --quiet --norc --no-history)

function(slra_add_script_test name)
  add_test(NAME ${name} COMMAND bash ${CMAKE_CURRENT_SOURCE_DIR}/install/${name}.sh
    ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR})
  set_tests_properties(${name} PROPERTIES TIMEOUT 1200 SKIP_RETURN_CODE 77 ${ARGN})
endfunction()
set(slow LABELS slow PROCESSORS 2)

if(NOT SLRA_SANITIZE)
  foreach(name installed_library abi tuned_objects)
    slra_add_script_test(${name})
  endforeach()
  foreach(name fetch_content sanitizers)
    slra_add_script_test(${name} ${slow})
  endforeach()
endif()

if(TARGET slra_octave AND SLRA_OCTAVE)
  file(GLOB suites CONFIGURE_DEPENDS toolbox/test_*.m)
  foreach(suite ${suites})
    get_filename_component(name ${suite} NAME_WE)
    add_test(NAME toolbox_${name} COMMAND ${octave} --path ${PROJECT_BINARY_DIR}/toolbox
      --path ${CMAKE_CURRENT_SOURCE_DIR}/toolbox/support --eval "run_tests('${name}')")
    set_tests_properties(toolbox_${name} PROPERTIES TIMEOUT 1200 PROCESSORS 2
      ENVIRONMENT SLRA_REFERENCE_DIR=${SLRA_REFERENCE_DIR} SKIP_REGULAR_EXPRESSION "SKIPPED:")
  endforeach()
  slra_add_script_test(host_survives)
  foreach(name packages self_contained_mex)
    slra_add_script_test(${name} ${slow})
  endforeach()
endif()

find_package(benchmark QUIET)
if(benchmark_FOUND)
  add_executable(slra_bench EXCLUDE_FROM_ALL bench/main.cpp bench/loops.cpp)
  target_link_libraries(slra_bench PRIVATE slra::slra slra_engine slra_dependencies
    slra_dependency_headers allocation_probe benchmark::benchmark)
  list(JOIN octave " " octave_line)
  target_compile_definitions(slra_bench PRIVATE SLRA_OCTAVE_COMMAND="${octave_line} --path '${PROJECT_BINARY_DIR}/toolbox' --path '${CMAKE_CURRENT_SOURCE_DIR}/bench'")
  add_dependencies(slra_tests slra_bench)
endif()
