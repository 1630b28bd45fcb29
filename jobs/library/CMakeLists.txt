cmake_minimum_required(VERSION 3.22)
project(two_groups LANGUAGES CXX)

find_package(courant 0.1 REQUIRED)
add_executable(two_groups two_groups.cpp)
target_link_libraries(two_groups PRIVATE courant::courant)
