# With CMAKE_UNITY_BUILD, each folder is compiled as one unit. The solver always is: its files are short, and each would
# spend most of its time on Eigen's headers.
function(qpforge_compile_by_folder target)
  set_target_properties(${target} PROPERTIES UNITY_BUILD ON UNITY_BUILD_MODE GROUP)
  get_target_property(sources ${target} SOURCES)
  foreach(source IN LISTS sources)
    file(RELATIVE_PATH relative ${PROJECT_SOURCE_DIR}/src ${source})
    string(REGEX MATCH "^[^/]+" folder ${relative})
    if(CMAKE_UNITY_BUILD OR folder STREQUAL "solve")
      set_source_files_properties(${source} PROPERTIES UNITY_GROUP ${folder})
    endif()
  endforeach()
endfunction()
