find_package(benchmark REQUIRED)

crosspoint_sources(solver_sources ${CMAKE_CURRENT_SOURCE_DIR}/solvers)
if(solver_sources)
  add_executable(bench_solvers ${solver_sources})
  crosspoint_strict(bench_solvers)
  target_link_libraries(bench_solvers PRIVATE crosspoint::analytical benchmark::benchmark_main)
endif()

crosspoint_sources(engine_sources ${CMAKE_CURRENT_SOURCE_DIR}/engines)
add_executable(bench_engines ${engine_sources})
crosspoint_strict(bench_engines)
target_link_libraries(bench_engines PRIVATE crosspoint::explore fmt::fmt benchmark::benchmark_main)

crosspoint_units(calibrate_sources ${CMAKE_CURRENT_SOURCE_DIR}/calibrate)
add_executable(calibrate ${calibrate_sources})
crosspoint_strict(calibrate)
crosspoint_quick_build(calibrate)
target_link_libraries(calibrate PRIVATE crosspoint::tb fmt::fmt)

add_executable(bench_coverage coverage.cpp)
crosspoint_strict(bench_coverage)
target_link_libraries(bench_coverage PRIVATE crosspoint::tb fmt::fmt)
