# What `configure` adds to the library's own build: the C interface as a static library, and the
# file `libraries` with the flags that link it from C.

function(slra_add_r_archive)
  add_library(slra_r STATIC)
  target_link_libraries(slra_r PRIVATE slra_capi)
  add_dependencies(slra_r slra_capi slra_engine)
  set(runtime ${CMAKE_CXX_IMPLICIT_LINK_LIBRARIES})
  list(REMOVE_ITEM runtime ${CMAKE_C_IMPLICIT_LINK_LIBRARIES})
  list(TRANSFORM runtime PREPEND -l REGEX "^[^/]")
  string(JOIN " " flags ${slra_shared_libraries} ${runtime} -pthread)
  file(WRITE ${PROJECT_BINARY_DIR}/libraries "${flags}")
endfunction()
cmake_language(DEFER CALL slra_add_r_archive)
