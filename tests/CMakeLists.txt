file(GLOB unit_sources CONFIGURE_DEPENDS unit/*.cpp)
wcl_add_executable(wcl-tests ${unit_sources})
# Catch2's macros are slow to optimise, and the tests spend their time in the engine.
target_compile_options(wcl-tests PRIVATE -O0)
target_compile_definitions(wcl-tests PRIVATE CATCH_CONFIG_FAST_COMPILE)
target_link_libraries(wcl-tests PRIVATE Catch2::Catch2)
if(Catch2_VERSION VERSION_GREATER_EQUAL 3)
  target_include_directories(wcl-tests PRIVATE catch3)
  target_link_libraries(wcl-tests PRIVATE Catch2::Catch2WithMain)
endif()
add_test(NAME unit COMMAND wcl-tests WORKING_DIRECTORY ${PROJECT_SOURCE_DIR})

add_subdirectory(fuzz)
