# The target slra_packages writes the Octave package, and an archive and a .deb of the library, to
# package/ in the build folder.

set(CPACK_PACKAGE_NAME libslra)
set(CPACK_PACKAGE_CONTACT "The SLRA developers")
set(CPACK_PACKAGE_DESCRIPTION "The shared library, its C header, and its pkg-config and CMake files.")
set(CPACK_PACKAGE_DIRECTORY ${PROJECT_BINARY_DIR}/package)
set(CPACK_GENERATOR TGZ)
set(CPACK_STRIP_FILES ON)
find_program(SLRA_DPKG_SHLIBDEPS dpkg-shlibdeps)
if(SLRA_DPKG_SHLIBDEPS)
  list(APPEND CPACK_GENERATOR DEB)
endif()
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION math)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
set(CPACK_DEBIAN_PACKAGE_GENERATE_SHLIBS ON)
include(CPack)

string(TIMESTAMP date "%Y-%m-%d" UTC)
configure_file(octave/DESCRIPTION.in octave/DESCRIPTION @ONLY)
add_custom_target(slra_packages
  COMMAND ${CMAKE_CPACK_COMMAND} --config CPackConfig.cmake
  COMMAND ${CMAKE_COMMAND} -E rm -rf package/_CPack_Packages
  COMMAND ${CMAKE_COMMAND} -DSOURCE=${PROJECT_SOURCE_DIR} -DBUILD=${PROJECT_BINARY_DIR}
    -DVERSION=${PROJECT_VERSION} -P ${PROJECT_SOURCE_DIR}/octave/package.cmake
  WORKING_DIRECTORY ${PROJECT_BINARY_DIR} VERBATIM)
add_dependencies(slra_packages slra)
