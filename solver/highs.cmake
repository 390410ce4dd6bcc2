# How this checkout compiles HiGHS. `.cargo/config.toml` hands it to CMake as a toolchain file.

# A plain build spends most of its time on the same headers, once for each of 200 files.
function(motohex_join_sources)
  if(TARGET highs)
    set_target_properties(highs PROPERTIES UNITY_BUILD ON UNITY_BUILD_BATCH_SIZE 40)
    # This file opens a namespace whose `pdqsort` clashes with the one that others call.
    set_source_files_properties("${CMAKE_SOURCE_DIR}/highs/HighsExternalApi.cpp"
      TARGET_DIRECTORY highs PROPERTIES SKIP_UNITY_BUILD_INCLUSION ON)
  endif()
endfunction()

if(CMAKE_VERSION VERSION_GREATER_EQUAL 3.19)
  cmake_language(DEFER CALL motohex_join_sources)
endif()

# -O1 builds a little sooner, but leaves calls in the innermost loops of the cut generators.
if(NOT CMAKE_HOST_WIN32)
  set(CMAKE_C_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "" FORCE)
  set(CMAKE_CXX_FLAGS_RELEASE "-O2 -DNDEBUG" CACHE STRING "" FORCE)
endif()
