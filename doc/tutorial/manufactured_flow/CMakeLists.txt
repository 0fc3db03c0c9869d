cmake_minimum_required(VERSION 3.18)
find_package(deal.II 9.4.0 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
project(manufactured_flow LANGUAGES C CXX)
find_package(hb_ns REQUIRED)

add_executable(manufactured_flow manufactured_flow.cc)
deal_ii_setup_target(manufactured_flow ${hb_ns_DEAL_II_BUILD})
target_link_libraries(manufactured_flow hb_ns::hb_ns)
