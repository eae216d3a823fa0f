# Packs the R package with the library's sources, as package/slra_VERSION.tar.gz. Needs SOURCE and BUILD.

set(root ${BUILD}/r/slra)
file(REMOVE_RECURSE ${root})
file(COPY ${SOURCE}/r/ DESTINATION ${root})
foreach(part CMakeLists.txt LICENSE cmake slra capi)
  file(COPY ${SOURCE}/${part} DESTINATION ${root}/tools/slra PATTERN libslra.abi* EXCLUDE)
endforeach()
file(COPY ${SOURCE}/octave/DESCRIPTION.in DESTINATION ${root}/tools/slra/octave)
file(MAKE_DIRECTORY ${BUILD}/package)
execute_process(COMMAND R CMD build ${root} WORKING_DIRECTORY ${BUILD}/package OUTPUT_QUIET
  COMMAND_ERROR_IS_FATAL ANY)
