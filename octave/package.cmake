# Lays out the source package that pkg install takes, and packs it. Needs SOURCE, BUILD and VERSION.

set(name slra-octave-${VERSION})
set(root ${BUILD}/octave/${name})
file(REMOVE_RECURSE ${root})
file(COPY ${BUILD}/octave/DESCRIPTION DESTINATION ${root})
file(COPY_FILE ${SOURCE}/LICENSE ${root}/COPYING)
file(COPY ${SOURCE}/matlab/ DESTINATION ${root}/inst FILES_MATCHING PATTERN *.m
  PATTERN slra_build.m EXCLUDE PATTERN gateway EXCLUDE)
file(COPY ${SOURCE}/README.md ${SOURCE}/docs DESTINATION ${root}/doc)
file(COPY ${SOURCE}/octave/Makefile DESTINATION ${root}/src)
foreach(part CMakeLists.txt LICENSE cmake slra capi matlab octave)
  file(COPY ${SOURCE}/${part} DESTINATION ${root}/src/project)
endforeach()
file(MAKE_DIRECTORY ${BUILD}/package)
execute_process(COMMAND ${CMAKE_COMMAND} -E tar czf ${BUILD}/package/${name}.tar.gz ${name}
  WORKING_DIRECTORY ${BUILD}/octave COMMAND_ERROR_IS_FATAL ANY)
