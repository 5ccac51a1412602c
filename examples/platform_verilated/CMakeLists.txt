# A project of its own: copy this folder anywhere. It uses an installed Crosspoint.
cmake_minimum_required(VERSION 3.21)
project(platform_verilated LANGUAGES CXX)

find_package(crosspoint REQUIRED)

add_executable(platform_verilated main.cpp)
target_link_libraries(platform_verilated PRIVATE crosspoint::tb)

find_package(verilator REQUIRED HINTS $ENV{VERILATOR_ROOT})
verilate(platform_verilated SYSTEMC SOURCES endpoint.sv VERILATOR_ARGS -Wall)
