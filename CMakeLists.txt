cmake_minimum_required(VERSION 3.25)
project(wcl VERSION 1.0.0 LANGUAGES C CXX)

if(PROJECT_IS_TOP_LEVEL AND NOT CMAKE_BUILD_TYPE)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()

include(cmake/dependencies.cmake)
include(cmake/layer.cmake)

wcl_add_layer(runtime)
wcl_add_layer(stdlib runtime)
