# The module wcl._native, with libwcl beside it and the wcl program. `pip install` runs this.
cmake_minimum_required(VERSION 3.25)
project(wcl_python LANGUAGES C CXX)

set(WCL_BUILD_DIR "" CACHE PATH "A finished build of wcl to use, in place of compiling it")
cmake_path(SET root NORMALIZE ${PROJECT_SOURCE_DIR}/../..)

find_package(Python 3.10 REQUIRED COMPONENTS Interpreter Development.Module)
find_package(nanobind CONFIG REQUIRED)
nanobind_add_module(_native NOMINSIZE native/calls.cpp native/module.cpp native/values.cpp)
target_compile_features(_native PRIVATE cxx_std_20)
target_include_directories(_native PRIVATE ${root}/vm/include)
set_target_properties(_native PROPERTIES INSTALL_RPATH $ORIGIN)

if(WCL_BUILD_DIR)
  file(REAL_PATH ${WCL_BUILD_DIR}/libwcl.so library)
  set(program ${WCL_BUILD_DIR}/wcl)
  target_link_libraries(_native PRIVATE ${library})

  # A wheel that is made so is handed on with the libraries in it, and so with their notices.
  execute_process(COMMAND ${CMAKE_COMMAND} --install ${WCL_BUILD_DIR} --component notices --prefix ${PROJECT_BINARY_DIR}
                  OUTPUT_QUIET COMMAND_ERROR_IS_FATAL ANY)
  file(GLOB nanobind_notice ${nanobind_DIR}/../../nanobind-*.dist-info/licenses/LICENSE)
  set(notices ${SKBUILD_METADATA_DIR}/licenses/notices)
  install(DIRECTORY ${PROJECT_BINARY_DIR}/share/doc/wcl/notices/ DESTINATION ${notices} OPTIONAL COMPONENT python)
  install(FILES ${nanobind_notice} DESTINATION ${notices} RENAME nanobind COMPONENT python)
else()
  set(WCL_BUILD_CLI ON)
  add_subdirectory(${root} wcl)
  set(library $<TARGET_FILE:wcl_shared>)
  set(program $<TARGET_FILE:wcl>)
  target_link_libraries(_native PRIVATE wcl::shared)
  add_dependencies(_native wcl)
endif()

install(TARGETS _native DESTINATION wcl COMPONENT python)
install(FILES ${library} DESTINATION wcl RENAME libwcl.so.1 COMPONENT python)
install(FILES ${root}/editors/pygments/wcl_lexer.py DESTINATION wcl RENAME lexer.py COMPONENT python)
install(FILES ${root}/LICENSE DESTINATION ${SKBUILD_METADATA_DIR}/licenses COMPONENT python)
install(PROGRAMS ${program} DESTINATION ${SKBUILD_SCRIPTS_DIR} COMPONENT python)
