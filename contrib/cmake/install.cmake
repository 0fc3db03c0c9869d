# Installation, the CMake package and the Debian package.
include(GNUInstallDirs)
include(CMakePackageConfigHelpers)

# The interface that later releases keep. Every other header is internal.
set(public_headers
  base/exceptions.h base/log.h base/mpi.h base/parameters.h base/registry.h base/units.h base/vector3.h
  spectral/periodic_field.h spectral/waveform.h
  mesh/from_triangulation.h mesh/mesh.h
  boundary/condition.h boundary/outlet.h boundary/outlet_model.h
  equations/fluid.h equations/momentum_source.h
  solvers/solution.h
  transport/scalar.h
  results/result.h results/sampling.h
  study/command_line.h study/distributed_solution.h study/functions.h study/simulation.h
  study/solution_function.h)
foreach(header ${public_headers})
  get_filename_component(folder ${header} DIRECTORY)
  install(FILES include/hb_ns/${header} DESTINATION ${CMAKE_INSTALL_INCLUDEDIR}/hb_ns/${folder})
endforeach()

file(RELATIVE_PATH to_library ${CMAKE_INSTALL_FULL_BINDIR} ${CMAKE_INSTALL_FULL_LIBDIR})
set_target_properties(hb_ns_program PROPERTIES INSTALL_RPATH $ORIGIN/${to_library})
set_target_properties(hb_ns hb_ns_program PROPERTIES INSTALL_RPATH_USE_LINK_PATH ON)
install(TARGETS hb_ns_program)
install(TARGETS hb_ns EXPORT hb_ns_targets INCLUDES DESTINATION ${CMAKE_INSTALL_INCLUDEDIR})
install(DIRECTORY prm doc DESTINATION ${CMAKE_INSTALL_DATADIR}/hb_ns
        REGEX "/(output|build)$" EXCLUDE)
install(FILES contrib/cmake/copyright DESTINATION ${CMAKE_INSTALL_DATADIR}/doc/hb-ns)
install(FILES README.md LICENSE CITATION.cff DESTINATION ${CMAKE_INSTALL_DATADIR}/hb_ns)

set(package_folder ${CMAKE_INSTALL_LIBDIR}/cmake/hb_ns)
install(EXPORT hb_ns_targets NAMESPACE hb_ns:: FILE hb_nsTargets.cmake DESTINATION ${package_folder})
configure_package_config_file(contrib/cmake/hb_nsConfig.cmake.in ${PROJECT_BINARY_DIR}/package/hb_nsConfig.cmake
                              INSTALL_DESTINATION ${package_folder})
write_basic_package_version_file(${PROJECT_BINARY_DIR}/package/hb_nsConfigVersion.cmake
                                 COMPATIBILITY AnyNewerVersion)
install(DIRECTORY ${PROJECT_BINARY_DIR}/package/ DESTINATION ${package_folder})

if(HB_NS_IS_TOP_LEVEL)
  set(CPACK_GENERATOR DEB)
  set(CPACK_PACKAGE_NAME hb-ns)
  set(CPACK_PACKAGE_CONTACT "The hb_ns developers" CACHE STRING "The package's maintainer")
  set(CPACK_RESOURCE_FILE_LICENSE ${PROJECT_SOURCE_DIR}/LICENSE)
  set(CPACK_STRIP_FILES ON)
  set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
  set(CPACK_DEBIAN_PACKAGE_SECTION science)
  set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
  # Open MPI starts its helper even for one rank; the headers need the rest.
  set(CPACK_DEBIAN_PACKAGE_DEPENDS openmpi-bin)
  set(CPACK_DEBIAN_PACKAGE_SUGGESTS "cmake, g++, libdeal.ii-dev, libopenmpi-dev")
  include(CPack)
endif()
