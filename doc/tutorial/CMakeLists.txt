cmake_minimum_required(VERSION 3.18)
find_package(deal.II 9.4.0 REQUIRED HINTS ${DEAL_II_DIR} $ENV{DEAL_II_DIR})
project(pumped_duct LANGUAGES C CXX)
find_package(hb_ns REQUIRED)

add_executable(pumped_duct pumped_duct.cc)
deal_ii_setup_target(pumped_duct RELEASE)
target_link_libraries(pumped_duct hb_ns::hb_ns)
