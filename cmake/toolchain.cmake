# Choices that hold for a whole build tree, and so are made only when the tree is ours.
if(NOT CMAKE_BUILD_TYPE AND NOT CMAKE_CONFIGURATION_TYPES)
  set(CMAKE_BUILD_TYPE Release CACHE STRING "Build type" FORCE)
endif()
set(CMAKE_EXPORT_COMPILE_COMMANDS ON)

find_program(WCL_CCACHE ccache)
if(WCL_CCACHE AND NOT DEFINED CMAKE_CXX_COMPILER_LAUNCHER)
  set(CMAKE_CXX_COMPILER_LAUNCHER ${WCL_CCACHE})
endif()

include(CheckLinkerFlag)
if(LINUX AND NOT CMAKE_CROSSCOMPILING)
  check_linker_flag(CXX -fuse-ld=mold WCL_HAS_MOLD)
endif()
if(WCL_HAS_MOLD)
  # Start-up and cold code are kept apart from the rest, so that a short run touches fewer pages.
  add_link_options(-fuse-ld=mold LINKER:-z,keep-text-section-prefix)
endif()
