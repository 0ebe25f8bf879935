cmake_minimum_required(VERSION 3.14)
project(embed_cpp LANGUAGES CXX)

find_package(wcl 1 REQUIRED)
add_executable(embed-cpp main.cpp)
target_link_libraries(embed-cpp PRIVATE wcl::wcl)
