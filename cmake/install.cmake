# What `cmake --install` puts in place. Nothing in it names the prefix, so the tree can be moved.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

set(generated ${PROJECT_BINARY_DIR}/generated)
set(config_folder ${CMAKE_INSTALL_LIBDIR}/cmake/wcl)
set(doc_folder ${CMAKE_INSTALL_DATAROOTDIR}/doc/wcl)

list(TRANSFORM WCL_LIBRARY_KINDS PREPEND wcl_ OUTPUT_VARIABLE libraries)
install(TARGETS ${libraries} EXPORT wcl INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY vm/include/ TYPE INCLUDE)
install(EXPORT wcl NAMESPACE wcl:: FILE wcl-targets.cmake DESTINATION ${config_folder})
write_basic_package_version_file(${generated}/wcl-config-version.cmake COMPATIBILITY SameMajorVersion)
install(FILES cmake/wcl-config.cmake ${generated}/wcl-config-version.cmake DESTINATION ${config_folder})

foreach(folder LIBDIR INCLUDEDIR)
  file(RELATIVE_PATH from_pkgconfig_to_${folder} ${CMAKE_INSTALL_FULL_LIBDIR}/pkgconfig
       ${CMAKE_INSTALL_FULL_${folder}})
endforeach()
list(JOIN WCL_LINK_FLAGS " " private_libraries)
configure_file(cmake/wcl.pc.in ${generated}/wcl.pc @ONLY)
install(FILES ${generated}/wcl.pc DESTINATION ${CMAKE_INSTALL_LIBDIR}/pkgconfig)

install(FILES LICENSE DESTINATION ${doc_folder} RENAME copyright)
install(FILES README.md DESTINATION ${doc_folder} OPTIONAL)
install(DIRECTORY docs examples DESTINATION ${doc_folder})
foreach(notice IN LISTS WCL_NOTICES)
  string(REGEX MATCH "([^=]*)=(.*)" notice ${notice})
  file(REAL_PATH ${CMAKE_MATCH_2} notice)
  install(FILES ${notice} DESTINATION ${doc_folder}/notices RENAME ${CMAKE_MATCH_1} COMPONENT notices)
endforeach()

foreach(program wcl wcl-bench)
  if(TARGET ${program})
    install(TARGETS ${program})
  endif()
endforeach()
if(TARGET wcl AND EMSCRIPTEN)
  install(FILES $<TARGET_FILE_DIR:wcl>/wcl.wasm TYPE BIN)
endif()

# wcl_install_printed(FOLDER NAME ARGUMENT...) installs what `wcl ARGUMENT...` prints.
function(wcl_install_printed folder name)
  add_custom_command(OUTPUT ${generated}/${name} COMMAND wcl ${ARGN} > ${generated}/${name} DEPENDS wcl
                     COMMENT "Writing ${name}" VERBATIM)
  target_sources(wcl_printed PRIVATE ${generated}/${name})
  install(FILES ${generated}/${name} DESTINATION ${folder})
endfunction()

if(TARGET wcl AND (NOT CMAKE_CROSSCOMPILING OR (LINUX AND CMAKE_CROSSCOMPILING_EMULATOR)))
  add_custom_target(wcl_printed ALL)
  wcl_install_printed(${CMAKE_INSTALL_MANDIR}/man1 wcl.1 help --man)
  wcl_install_printed(${CMAKE_INSTALL_DATADIR}/bash-completion/completions wcl.bash completions bash)
  wcl_install_printed(${CMAKE_INSTALL_DATADIR}/zsh/vendor-completions _wcl completions zsh)
  wcl_install_printed(${CMAKE_INSTALL_DATADIR}/fish/vendor_completions.d wcl.fish completions fish)
endif()
