find_package(benchmark REQUIRED)

crosspoint_sources(solver_sources ${CMAKE_CURRENT_SOURCE_DIR}/solvers)
if(solver_sources)
  add_executable(bench_solvers ${solver_sources})
  crosspoint_strict(bench_solvers)
  target_link_libraries(bench_solvers PRIVATE crosspoint::analytical benchmark::benchmark_main)
endif()
