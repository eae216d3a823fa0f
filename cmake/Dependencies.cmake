# GSL, LAPACKE and OpenBLAS, as two interface targets: slra_dependencies links them as shared
# libraries, and slra_static_dependencies, where the archives exist, statically.

set(THREADS_PREFER_PTHREAD_FLAG ON)
find_package(Threads REQUIRED)

find_path(SLRA_GSL_INCLUDE gsl/gsl_multifit_nlinear.h)
find_path(SLRA_LAPACKE_INCLUDE lapacke.h PATH_SUFFIXES openblas lapacke)
find_path(SLRA_OPENBLAS_INCLUDE openblas_config.h PATH_SUFFIXES openblas openblas-pthread)
foreach(name GSL LAPACKE OPENBLAS)
  string(TOLOWER ${name} library)
  find_library(SLRA_${name}_LIBRARY ${library})
  find_library(SLRA_${name}_ARCHIVE lib${library}.a)
  if(NOT SLRA_${name}_INCLUDE OR NOT SLRA_${name}_LIBRARY)
    message(FATAL_ERROR "${library} or its headers were not found. On Debian and Ubuntu: "
      "apt-get install libgsl-dev liblapacke-dev libopenblas-dev")
  endif()
endforeach()

add_library(slra_dependency_headers INTERFACE)
target_include_directories(slra_dependency_headers SYSTEM INTERFACE
  ${SLRA_OPENBLAS_INCLUDE} ${SLRA_LAPACKE_INCLUDE} ${SLRA_GSL_INCLUDE})

# OpenBLAS comes first, so that GSL uses its CBLAS and not GSL's own slow one.
add_library(slra_dependencies INTERFACE)
target_link_libraries(slra_dependencies INTERFACE
  ${SLRA_OPENBLAS_LIBRARY} ${SLRA_LAPACKE_LIBRARY} ${SLRA_GSL_LIBRARY} Threads::Threads)

if(SLRA_GSL_ARCHIVE AND SLRA_LAPACKE_ARCHIVE AND SLRA_OPENBLAS_ARCHIVE)
  # libgfortran.a is not position independent, so that one library stays shared.
  add_library(slra_static_dependencies INTERFACE)
  target_link_libraries(slra_static_dependencies INTERFACE
    ${SLRA_GSL_ARCHIVE} ${SLRA_LAPACKE_ARCHIVE} ${SLRA_OPENBLAS_ARCHIVE}
    -l:libgfortran.so.5 Threads::Threads)
  target_link_options(slra_static_dependencies INTERFACE
    -static-libstdc++ -static-libgcc LINKER:--exclude-libs,ALL)
endif()
