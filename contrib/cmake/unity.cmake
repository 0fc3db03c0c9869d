# With -DCMAKE_UNITY_BUILD=ON each folder, down to the second level, is one translation unit. Most of a
# small file's time goes into its headers, so this more than halves a cold build and a clang-tidy run.
function(hb_ns_group_by_folder target root)
  set_target_properties(${target} PROPERTIES UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source ${sources})
    file(RELATIVE_PATH path ${root} ${source})
    get_filename_component(folder ./${path} DIRECTORY)
    string(REGEX MATCH "^\\.(/[^/]+)?(/[^/]+)?" group ${folder})
    string(MAKE_C_IDENTIFIER ${group} group)
    set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${group})
  endforeach()
endfunction()
