# Finds MATLAB's headers and libraries by their places in its folder. CMake's own module would start
# MATLAB to ask for its version, which takes a second licence when MATLAB itself runs the build.
# Sets matlab_libraries and matlab_suffix, if MATLAB is found.

if(NOT Matlab_ROOT_DIR)
  find_program(SLRA_MATLAB matlab)
  if(SLRA_MATLAB)
    file(REAL_PATH ${SLRA_MATLAB} program)
    cmake_path(GET program PARENT_PATH programs)
    cmake_path(GET programs PARENT_PATH installed)
  else()
    file(GLOB installed /usr/local/MATLAB/R20* /Applications/MATLAB_R20*.app "C:/Program Files/MATLAB/R20*")
  endif()
  list(POP_BACK installed newest)
  if(NOT EXISTS "${newest}/extern/include/mex.h")
    return()
  endif()
  set(Matlab_ROOT_DIR ${newest})
endif()
file(TO_CMAKE_PATH "${Matlab_ROOT_DIR}" Matlab_ROOT_DIR)

if(WIN32)
  set(platform win64)
  set(matlab_suffix mexw64)
elseif(NOT APPLE)
  set(platform glnxa64)
  set(matlab_suffix mexa64)
elseif(slra_processor STREQUAL arm64)
  set(platform maca64)
  set(matlab_suffix mexmaca64)
else()
  set(platform maci64)
  set(matlab_suffix mexmaci64)
endif()

# MinGW links to a DLL itself where MATLAB has no import library for it.
foreach(name mex mx ut)
  unset(found)
  find_file(found NAMES lib${name}.lib lib${name}${CMAKE_SHARED_LIBRARY_SUFFIX} NO_CACHE
    PATHS ${Matlab_ROOT_DIR}/extern/lib/${platform}/mingw64 ${Matlab_ROOT_DIR}/bin/${platform}
    NO_DEFAULT_PATH NO_CMAKE_FIND_ROOT_PATH)
  if(NOT found)
    message(WARNING "${Matlab_ROOT_DIR} has no lib${name} for ${platform}: no toolbox for MATLAB")
    unset(matlab_libraries)
    return()
  endif()
  list(APPEND matlab_libraries ${found})
endforeach()
