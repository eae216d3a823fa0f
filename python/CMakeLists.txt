# The Python package. For a wheel, the library goes inside the extension. Otherwise the extension
# uses the shared library, and the package is laid out in python/ of the build folder.

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
execute_process(COMMAND ${Python_EXECUTABLE} -m nanobind --cmake_dir
  OUTPUT_VARIABLE nanobind_ROOT OUTPUT_STRIP_TRAILING_WHITESPACE)
find_package(nanobind CONFIG REQUIRED)

file(GLOB sources CONFIGURE_DEPENDS binding/*.cpp)
nanobind_add_module(slra_python NB_SUPPRESS_WARNINGS ${sources})
set_target_properties(slra_python PROPERTIES OUTPUT_NAME _core
  LIBRARY_OUTPUT_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/slra)
set_target_properties(nanobind-static PROPERTIES EXPORT_COMPILE_COMMANDS OFF)  # Not ours to lint.
target_include_directories(slra_python PRIVATE ${PROJECT_SOURCE_DIR})
slra_strict(slra_python)
slra_join_folders(slra_python)

if(SKBUILD)
  target_link_libraries(slra_python PRIVATE slra_capi slra_dependencies)
  slra_export_only(exports _core "" PyInit__core)
  target_link_options(slra_python PRIVATE ${exports})
  set_target_properties(slra_python PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
  install(TARGETS slra_python LIBRARY DESTINATION slra COMPONENT python)
else()
  target_link_libraries(slra_python PRIVATE slra::slra)
  file(GLOB modules CONFIGURE_DEPENDS slra/*.py slra/*.pyi slra/py.typed)
  foreach(module ${modules})
    get_filename_component(name ${module} NAME)
    file(MAKE_DIRECTORY ${CMAKE_CURRENT_BINARY_DIR}/slra)
    file(CREATE_LINK ${module} ${CMAKE_CURRENT_BINARY_DIR}/slra/${name} SYMBOLIC COPY_ON_ERROR)
  endforeach()
endif()
