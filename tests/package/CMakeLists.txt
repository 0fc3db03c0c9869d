# A project that takes hb_ns from a git repository.
cmake_minimum_required(VERSION 3.18)
project(fetches_hb_ns LANGUAGES C CXX)

include(FetchContent)
FetchContent_Declare(hb_ns GIT_REPOSITORY ${REPOSITORY} GIT_TAG ${REVISION})
FetchContent_MakeAvailable(hb_ns)

add_executable(own_program ${PROGRAM})
target_link_libraries(own_program PRIVATE hb_ns::hb_ns)
