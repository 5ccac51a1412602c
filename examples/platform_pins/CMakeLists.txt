# A project of its own: copy this folder anywhere. It uses an installed Crosspoint.
cmake_minimum_required(VERSION 3.21)
project(platform_pins LANGUAGES CXX)

find_package(crosspoint REQUIRED)

add_executable(platform_pins main.cpp)
target_link_libraries(platform_pins PRIVATE crosspoint::tb)
