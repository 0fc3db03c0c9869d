# Defines hb_ns_dependencies (all that the library links) and hb_ns_options (compiler flags).

foreach(feature MPI TRILINOS P4EST METIS)
  if(NOT DEAL_II_WITH_${feature})
    message(FATAL_ERROR "The deal.II in ${DEAL_II_PATH} was built without ${feature}. "
                        "hb_ns needs one configured with -DDEAL_II_WITH_${feature}=ON.")
  endif()
endforeach()

if(CMAKE_CXX_COMPILER_ID STREQUAL "GNU" AND CMAKE_CXX_COMPILER_VERSION VERSION_LESS 12)
  message(FATAL_ERROR "GCC ${CMAKE_CXX_COMPILER_VERSION} lacks the vector shuffles that hb_ns uses. "
                      "Pass -DCMAKE_CXX_COMPILER=g++-12, or a later one.")
endif()

find_package(MPI REQUIRED COMPONENTS C)
find_package(Boost REQUIRED CONFIG COMPONENTS program_options)
find_package(fmt REQUIRED)
find_package(pugixml REQUIRED)
# Only headers. Its own CMake package would change the flags of the whole project.
find_path(CGAL_INCLUDE_DIR CGAL/make_mesh_3.h REQUIRED)
find_path(KLU_INCLUDE_DIR klu.h PATH_SUFFIXES suitesparse REQUIRED)
find_package(Eigen3 REQUIRED NO_MODULE)
find_package(nlohmann_json REQUIRED)
find_package(HDF5 REQUIRED COMPONENTS C)
find_package(VTK REQUIRED COMPONENTS CommonCore CommonDataModel IOXML IOGeometry IOLegacy IOPLY)
foreach(library fftw3 gmp mpfr gmsh klu minizip muparser)
  find_library(${library}_LIBRARY ${library} REQUIRED)
endforeach()

# deal.II's own macro would bring its compiler flags too; the library needs only these.
if(CMAKE_BUILD_TYPE STREQUAL "Debug" AND DEAL_II_BUILD_TYPE MATCHES "Debug")
  set(deal_build DEBUG)
else()
  set(deal_build RELEASE)
endif()
add_library(hb_ns_dependencies INTERFACE)
if(DEAL_II_VERSION VERSION_LESS 9.5)
  target_include_directories(hb_ns_dependencies SYSTEM INTERFACE ${DEAL_II_INCLUDE_DIRS})
  target_compile_definitions(hb_ns_dependencies INTERFACE
    ${DEAL_II_USER_DEFINITIONS} ${DEAL_II_USER_DEFINITIONS_${deal_build}})
  target_link_libraries(hb_ns_dependencies INTERFACE ${DEAL_II_LIBRARIES_${deal_build}})
else()
  if(NOT TARGET ${DEAL_II_TARGET_${deal_build}})
    include(${DEAL_II_TARGET_CONFIG})
  endif()
  target_link_libraries(hb_ns_dependencies INTERFACE ${DEAL_II_TARGET_${deal_build}})
endif()
target_link_libraries(hb_ns_dependencies INTERFACE
  MPI::MPI_C Boost::program_options fmt::fmt Eigen3::Eigen
  nlohmann_json::nlohmann_json pugixml::pugixml ${VTK_LIBRARIES}
  ${fftw3_LIBRARY} ${gmsh_LIBRARY} ${klu_LIBRARY} ${minizip_LIBRARY} ${muparser_LIBRARY})
target_include_directories(hb_ns_dependencies SYSTEM INTERFACE ${CGAL_INCLUDE_DIR} ${KLU_INCLUDE_DIR})
target_link_libraries(hb_ns_dependencies INTERFACE ${mpfr_LIBRARY} ${gmp_LIBRARY})
# From fmt 12.2 on, <fmt/core.h> has fmt::format only on request.
target_compile_definitions(hb_ns_dependencies INTERFACE FMT_DEPRECATED_HEAVY_CORE)

# Only clusters need it: without it, one rank factors each band's coarsest level.
find_path(MUMPS_INCLUDE_DIR cmumps_c.h)
find_library(cmumps_LIBRARY cmumps)
if(MUMPS_INCLUDE_DIR AND cmumps_LIBRARY)
  target_link_libraries(hb_ns_dependencies INTERFACE ${cmumps_LIBRARY})
  target_include_directories(hb_ns_dependencies SYSTEM INTERFACE ${MUMPS_INCLUDE_DIR})
  set_source_files_properties(source/solvers/linear/factors/direct_solver.cc PROPERTIES
                              SKIP_UNITY_BUILD_INCLUSION ON COMPILE_DEFINITIONS HB_NS_WITH_MUMPS)
endif()

add_library(hb_ns_options INTERFACE)
target_compile_options(hb_ns_options INTERFACE
  -Wall -Wextra $<$<BOOL:${HB_NS_WERROR}>:-Werror>
  # Packs never cross a library's boundary, so their calling convention does not matter.
  -Wno-psabi
  # GCC 13 and 14 suspect any returned reference if an argument was a temporary string.
  $<$<CXX_COMPILER_ID:GNU>:-Wno-dangling-reference>
  # Lets the compiler use vector square roots and fused multiply-adds.
  -fno-math-errno -ffp-contract=fast)
target_link_options(hb_ns_options INTERFACE LINKER:--as-needed)

# The default linker takes half a minute over deal.II's two hundred libraries.
include(CheckLinkerFlag)
foreach(linker mold gold)
  check_linker_flag(CXX -fuse-ld=${linker} HB_NS_HAVE_${linker})
  if(HB_NS_HAVE_${linker})
    target_link_options(hb_ns_options INTERFACE -fuse-ld=${linker})
    break()
  endif()
endforeach()

include(${CMAKE_CURRENT_LIST_DIR}/report.cmake)
