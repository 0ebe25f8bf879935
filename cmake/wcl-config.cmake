# find_package(wcl) gives wcl::shared, wcl::static, and wcl::wcl, which is the shared library if there is one.
include(${CMAKE_CURRENT_LIST_DIR}/wcl-targets.cmake)
if(NOT TARGET wcl::wcl)
  add_library(wcl::wcl INTERFACE IMPORTED)
  set_target_properties(wcl::wcl PROPERTIES INTERFACE_LINK_LIBRARIES
                                            $<IF:$<TARGET_EXISTS:wcl::shared>,wcl::shared,wcl::static>)
endif()
