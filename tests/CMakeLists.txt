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
