# Builds the Python package in <build>/python, for the interpreter that HOPWALK_PYTHON names. The
# library is linked into the extension, so the package needs no installed hopwalk. The system's
# Python comes first, because the system's packages of NumPy and pytest are for that one.
find_program(HOPWALK_PYTHON python3 HINTS /usr/bin)
execute_process(
  COMMAND ${HOPWALK_PYTHON} -c "import sysconfig as s; print(s.get_path('include'), s.get_config_var('EXT_SUFFIX'), sep=';', end='')"
  OUTPUT_VARIABLE python_facts RESULT_VARIABLE python_failed ERROR_QUIET)
if(NOT python_failed)
  list(GET python_facts 0 python_include)
  list(GET python_facts 1 python_suffix)
endif()
if(python_failed OR NOT EXISTS ${python_include}/Python.h)
  message(STATUS "hopwalk: without python3-dev; no Python package")
  return()
endif()

set(python_package ${PROJECT_BINARY_DIR}/python/hopwalk)
file(GLOB extension_sources CONFIGURE_DEPENDS tools/python/extension/*.c)
add_library(hopwalk_python MODULE ${extension_sources} tools/hopwalk/sampling_flags.c)
target_include_directories(hopwalk_python PRIVATE tools/hopwalk)
set_target_properties(hopwalk_python PROPERTIES
  OUTPUT_NAME _core PREFIX "" SUFFIX ${python_suffix} LIBRARY_OUTPUT_DIRECTORY ${python_package}
  C_VISIBILITY_PRESET hidden)
target_compile_definitions(hopwalk_python PRIVATE PY_SSIZE_T_CLEAN)
target_include_directories(hopwalk_python SYSTEM PRIVATE ${python_include})
target_link_libraries(hopwalk_python PRIVATE hopwalk_static)
# Otherwise another copy of the library in the same process could take the place of this one.
target_link_options(hopwalk_python PRIVATE LINKER:--exclude-libs,ALL)

file(GLOB python_sources CONFIGURE_DEPENDS tools/python/hopwalk/*.py tools/python/hopwalk/*.pyi
  tools/python/hopwalk/py.typed)
foreach(source ${python_sources})
  get_filename_component(name ${source} NAME)
  configure_file(${source} ${python_package}/${name} COPYONLY)
endforeach()

# <build>/hopwalk-python is that interpreter, with the package and the benchmark's script on its
# path. ASan's runtime must be loaded before an extension that was built with it.
configure_file(tools/bench/python_walks.py python/python_walks.py COPYONLY)
set(python_preload "")
if(HOPWALK_SANITIZE MATCHES address)
  set(runtime libasan.so)
  if(CMAKE_C_COMPILER_ID STREQUAL Clang)
    set(runtime libclang_rt.asan-${CMAKE_SYSTEM_PROCESSOR}.so)
  endif()
  execute_process(COMMAND ${CMAKE_C_COMPILER} -print-file-name=${runtime}
    OUTPUT_VARIABLE python_preload OUTPUT_STRIP_TRAILING_WHITESPACE)
endif()
configure_file(tools/scripts/hopwalk-python.in hopwalk-python @ONLY)
