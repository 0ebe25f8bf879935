cmake_minimum_required(VERSION 3.14)
project(embed_c LANGUAGES C)

find_package(wcl 1 REQUIRED)
add_executable(embed-c main.c)
target_link_libraries(embed-c PRIVATE wcl::wcl)
