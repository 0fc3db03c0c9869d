# With -DCMAKE_UNITY_BUILD=ON each folder is one translation unit. Most of a small file's time
# goes into its headers, so this more than halves a cold build and a clang-tidy run.
function(hb_ns_group_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    get_filename_component(folder ${source} DIRECTORY)
    get_filename_component(folder ${folder} NAME)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
  endforeach()
endfunction()
