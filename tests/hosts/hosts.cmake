# The tests of the Python and R packages, on the library of this build.

foreach(name python-tools python-oldest r)
  string(REPLACE - ";" arguments ${name})
  list(POP_FRONT arguments script)
  string(REPLACE -tools "" name ${name})
  add_test(NAME ${name} COMMAND bash ${CMAKE_CURRENT_LIST_DIR}/${script}.sh
    ${PROJECT_SOURCE_DIR} ${PROJECT_BINARY_DIR} ${arguments})
  set_tests_properties(${name} PROPERTIES TIMEOUT 1200 SKIP_RETURN_CODE 77)
endforeach()
