# GSL, LAPACKE and OpenBLAS. The target slra_dependencies links the shared libraries, which are
# listed in slra_shared_libraries. slra_private_libraries lists files and flags that link them so
# that a host's libraries cannot take their place, and is empty if that cannot be done.

set(THREADS_PREFER_PTHREAD_FLAG ON)
find_package(Threads REQUIRED)

if(APPLE)  # Homebrew keeps OpenBLAS off the usual paths.
  foreach(prefix $ENV{HOMEBREW_PREFIX} /opt/homebrew /usr/local)
    list(APPEND CMAKE_PREFIX_PATH ${prefix}/opt/openblas ${prefix}/opt/gsl)
  endforeach()
endif()

find_path(SLRA_GSL_INCLUDE gsl/gsl_multifit_nlinear.h)
find_path(SLRA_LAPACKE_INCLUDE lapacke.h PATH_SUFFIXES openblas lapacke)
find_path(SLRA_OPENBLAS_INCLUDE openblas_config.h PATH_SUFFIXES openblas openblas-pthread)
foreach(name GSL LAPACKE OPENBLAS)
  string(TOLOWER ${name} library)
  find_library(SLRA_${name}_LIBRARY ${library})
  find_library(SLRA_${name}_ARCHIVE lib${library}.a)
endforeach()

# Debian packs LAPACKE apart; Homebrew and MSYS2 leave it inside OpenBLAS.
if(SLRA_OPENBLAS_LIBRARY AND NOT SLRA_LAPACKE_LIBRARY)
  include(CheckLibraryExists)
  check_library_exists(${SLRA_OPENBLAS_LIBRARY} LAPACKE_dgesdd_work "" SLRA_OPENBLAS_HAS_LAPACKE)
  if(SLRA_OPENBLAS_HAS_LAPACKE)
    set(SLRA_LAPACKE_LIBRARY ${SLRA_OPENBLAS_LIBRARY})
    set(SLRA_LAPACKE_ARCHIVE ${SLRA_OPENBLAS_ARCHIVE})
  endif()
endif()

foreach(name GSL OPENBLAS LAPACKE)
  if(NOT SLRA_${name}_INCLUDE OR NOT SLRA_${name}_LIBRARY)
    message(FATAL_ERROR "${name} or its headers were not found.\n"
      " Debian, Ubuntu: apt-get install libgsl-dev liblapacke-dev libopenblas-dev\n"
      " Homebrew:       brew install gsl openblas\n"
      " MSYS2:          pacman -S mingw-w64-ucrt-x86_64-gsl mingw-w64-ucrt-x86_64-openblas")
  endif()
endforeach()

add_library(slra_dependency_headers INTERFACE)
target_include_directories(slra_dependency_headers SYSTEM INTERFACE
  ${SLRA_OPENBLAS_INCLUDE} ${SLRA_LAPACKE_INCLUDE} ${SLRA_GSL_INCLUDE})

# OpenBLAS comes first, so that GSL uses its CBLAS and not GSL's own slow one.
set(slra_shared_libraries ${SLRA_OPENBLAS_LIBRARY} ${SLRA_LAPACKE_LIBRARY} ${SLRA_GSL_LIBRARY})
list(REMOVE_DUPLICATES slra_shared_libraries)
add_library(slra_dependencies INTERFACE)
target_link_libraries(slra_dependencies INTERFACE ${slra_shared_libraries} Threads::Threads)

set(slra_private_libraries "")
if(APPLE)
  # Here each symbol is bound to the library that it was linked from.
  set(slra_private_libraries ${slra_shared_libraries})
elseif(SLRA_GSL_ARCHIVE AND SLRA_LAPACKE_ARCHIVE AND SLRA_OPENBLAS_ARCHIVE)
  set(slra_private_libraries ${SLRA_GSL_ARCHIVE} ${SLRA_LAPACKE_ARCHIVE} ${SLRA_OPENBLAS_ARCHIVE})
  if(WIN32)
    # A host would not find MSYS2's DLLs. Its OpenBLAS calls the Fortran and OpenMP runtimes.
    list(APPEND slra_private_libraries -static -lgfortran -lquadmath -lgomp)
  else()
    # libgfortran.a is not position independent, so that library stays shared. So must libgcc: a
    # second unwinder aborts when the host throws an exception through our code.
    list(APPEND slra_private_libraries -l:libgfortran.so.5 -static-libstdc++)
  endif()
endif()
