# The toolbox: the .m files with the gateway in private/. Each variant has a folder in the build.
#
#   toolbox/          for Octave, on libslra.so; and for MATLAB, self-contained
#   toolbox-static/   for Octave, linked as for MATLAB, which is how that linking is tested
#   toolbox-package/  for Octave, with the library inside, as pkg install builds it

file(GLOB gateway_sources CONFIGURE_DEPENDS gateway/*.cpp)
list(FILTER gateway_sources EXCLUDE REGEX matlab_interrupt)
file(GLOB_RECURSE scripts CONFIGURE_DEPENDS RELATIVE ${CMAKE_CURRENT_SOURCE_DIR} *.m)
list(REMOVE_ITEM scripts slra_build.m)  # It needs the source tree around it.

function(slra_add_gateway_objects target)
  add_library(${target} OBJECT ${gateway_sources} ${ARGN})
  target_include_directories(${target} PRIVATE ${PROJECT_SOURCE_DIR} ${PROJECT_SOURCE_DIR}/capi/include)
  slra_strict(${target})
endfunction()

# The arguments after the suffix are what the MEX file links.
function(slra_add_toolbox target folder suffix)
  add_library(${target} MODULE)
  target_link_libraries(${target} PRIVATE ${ARGN})
  set_target_properties(${target} PROPERTIES OUTPUT_NAME slra_gateway PREFIX "" SUFFIX .${suffix}
    LIBRARY_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/${folder}/private)
  target_link_options(${target} PRIVATE
    $<IF:$<BOOL:${APPLE}>,LINKER:-undefined$<COMMA>dynamic_lookup,LINKER:--version-script=${CMAKE_CURRENT_SOURCE_DIR}/gateway/exports.map>)
  foreach(script ${scripts})
    configure_file(${script} ${PROJECT_BINARY_DIR}/${folder}/${script} COPYONLY)
  endforeach()
endfunction()

find_program(SLRA_MKOCTFILE mkoctfile)
if(SLRA_MKOCTFILE)
  execute_process(COMMAND ${SLRA_MKOCTFILE} -p OCTINCLUDEDIR
    OUTPUT_VARIABLE octave_include OUTPUT_STRIP_TRAILING_WHITESPACE)
  slra_add_gateway_objects(slra_octave_objects ${PROJECT_SOURCE_DIR}/octave/interrupt.cpp)
  target_include_directories(slra_octave_objects SYSTEM PRIVATE ${octave_include})

  slra_add_toolbox(slra_octave toolbox mex slra_octave_objects slra::slra)
  slra_add_toolbox(slra_octave_package toolbox-package mex slra_octave_objects slra_capi slra_dependencies)
  set_target_properties(slra_octave_package PROPERTIES EXCLUDE_FROM_ALL ON)
  if(TARGET slra_static_dependencies)
    slra_add_toolbox(slra_octave_static toolbox-static mex slra_octave_objects slra_capi slra_engine
      slra_static_dependencies)
    set_target_properties(slra_octave_static PROPERTIES EXCLUDE_FROM_ALL ON)
  endif()
else()
  message(STATUS "Octave's mkoctfile was not found: no toolbox for Octave")
endif()

# MATLAB's BLAS has 64-bit integers and would capture our calls, and its libstdc++ may be older
# than ours. So its MEX file carries everything, with every symbol hidden.
find_package(Matlab QUIET COMPONENTS MX_LIBRARY)
if(Matlab_FOUND AND TARGET slra_static_dependencies)
  get_filename_component(matlab_libraries ${Matlab_MEX_LIBRARY} DIRECTORY)
  find_library(SLRA_MATLAB_UT ut PATHS ${matlab_libraries} NO_DEFAULT_PATH REQUIRED)
  file(GLOB api_version ${Matlab_ROOT_DIR}/extern/version/c_mexapi_version.c)
  slra_add_gateway_objects(slra_matlab_objects gateway/matlab_interrupt.cpp ${api_version})
  target_include_directories(slra_matlab_objects SYSTEM PRIVATE ${Matlab_INCLUDE_DIRS})
  target_compile_definitions(slra_matlab_objects PRIVATE MATLAB_MEX_FILE MATLAB_DEFAULT_RELEASE=R2017b)
  slra_add_toolbox(slra_matlab toolbox ${Matlab_MEX_EXTENSION} slra_matlab_objects slra_capi
    slra_engine slra_static_dependencies ${Matlab_MEX_LIBRARY} ${Matlab_MX_LIBRARY} ${SLRA_MATLAB_UT})
elseif(Matlab_FOUND)
  message(WARNING "MATLAB was found, but not libgsl.a, liblapacke.a and libopenblas.a: no toolbox for MATLAB")
endif()
