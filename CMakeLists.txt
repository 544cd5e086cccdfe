cmake_minimum_required(VERSION 3.16)
project(hopwalk
  VERSION 1.2.0
  DESCRIPTION "Random walks and samplers over graphs larger than memory"
  LANGUAGES C)

string(COMPARE EQUAL "${CMAKE_SOURCE_DIR}" "${PROJECT_SOURCE_DIR}" top_level)
option(HOPWALK_TESTS "Build the tests, where cmocka is found" ${top_level})
option(HOPWALK_INSTALL "Add the install and package rules" ${top_level})
option(HOPWALK_WITH_URING "Read through io_uring, where liburing is found" ON)
option(HOPWALK_WITH_ISAL "Handle gzip with ISA-L, where it is found" ON)
option(HOPWALK_WITH_XXH_DISPATCH "Choose xxHash's instructions at run time, where it can" ON)
option(HOPWALK_WITH_MPI "Build hopwalk-mpi, where MPI is found" ${top_level})
option(HOPWALK_WITH_PYTHON "Build the Python package, where Python's headers are found" ${top_level})
option(HOPWALK_WERROR "Treat warnings as errors" OFF)
option(HOPWALK_FUZZ "Build the libFuzzer targets (needs clang)" OFF)
set(HOPWALK_SANITIZE "" CACHE STRING "Sanitizers to build with, such as address,undefined")

if(top_level)
  set(CMAKE_EXPORT_COMPILE_COMMANDS ON)
  if(NOT CMAKE_BUILD_TYPE)
    set(CMAKE_BUILD_TYPE Release CACHE STRING "The type of build" FORCE)
  endif()
endif()

set(CMAKE_C_STANDARD 11)
set(CMAKE_C_STANDARD_REQUIRED ON)
add_compile_definitions(_GNU_SOURCE)
# Fused multiply-adds would make results differ between x86-64 and arm64.
add_compile_options(-Wall -Wextra -Wconversion -ffp-contract=off)
if(HOPWALK_WERROR)
  add_compile_options(-Werror)
endif()
if(HOPWALK_SANITIZE)
  add_compile_options(-fsanitize=${HOPWALK_SANITIZE} -fno-sanitize-recover=all
    -fno-omit-frame-pointer)
  add_link_options(-fsanitize=${HOPWALK_SANITIZE})
endif()

include(GNUInstallDirs)
include(tools/scripts/dependencies.cmake)

# The library: one set of objects serves both forms.
file(GLOB_RECURSE library_sources CONFIGURE_DEPENDS src/*.c)
add_library(hopwalk_objects OBJECT ${library_sources})
set_target_properties(hopwalk_objects PROPERTIES
  POSITION_INDEPENDENT_CODE ON C_VISIBILITY_PRESET hidden)
target_compile_options(hopwalk_objects PRIVATE -fno-semantic-interposition)
target_include_directories(hopwalk_objects PRIVATE include)
target_link_libraries(hopwalk_objects PRIVATE hopwalk_internals)

add_library(hopwalk_static STATIC $<TARGET_OBJECTS:hopwalk_objects>)
add_library(hopwalk_shared SHARED $<TARGET_OBJECTS:hopwalk_objects>)
foreach(library hopwalk_static hopwalk_shared)
  set_target_properties(${library} PROPERTIES OUTPUT_NAME hopwalk)
  target_include_directories(${library} INTERFACE
    $<BUILD_INTERFACE:${PROJECT_SOURCE_DIR}/include>
    $<INSTALL_INTERFACE:${CMAKE_INSTALL_INCLUDEDIR}>)
  target_link_libraries(${library} PRIVATE ${hopwalk_libraries})
endforeach()
set(version_script ${PROJECT_SOURCE_DIR}/tools/scripts/hopwalk.map)
set_target_properties(hopwalk_shared PROPERTIES
  EXPORT_NAME hopwalk VERSION ${PROJECT_VERSION} SOVERSION ${PROJECT_VERSION_MAJOR}
  LINK_DEPENDS ${version_script})
target_link_options(hopwalk_shared PRIVATE "LINKER:--version-script=${version_script}")
add_library(hopwalk::hopwalk ALIAS hopwalk_shared)
add_library(hopwalk::hopwalk_static ALIAS hopwalk_static)

# The programs. hopwalk_cli is the commands and the code that they share, without main().
file(GLOB cli_sources CONFIGURE_DEPENDS tools/hopwalk/*.c)
list(FILTER cli_sources EXCLUDE REGEX "/main\\.c$")
add_library(hopwalk_cli OBJECT ${cli_sources})
target_include_directories(hopwalk_cli PUBLIC tools/hopwalk)
target_link_libraries(hopwalk_cli PUBLIC hopwalk_static)
add_executable(hopwalk tools/hopwalk/main.c)
target_link_libraries(hopwalk PRIVATE hopwalk_cli)

file(GLOB mpi_sources CONFIGURE_DEPENDS tools/hopwalk-mpi/*.c)
if(HOPWALK_WITH_MPI AND mpi_sources)
  find_package(MPI COMPONENTS C)
  if(MPI_C_FOUND)
    add_executable(hopwalk-mpi ${mpi_sources})
    target_include_directories(hopwalk-mpi PRIVATE tools)
    target_link_libraries(hopwalk-mpi PRIVATE hopwalk_cli MPI::MPI_C)
  endif()
endif()

file(GLOB bench_sources CONFIGURE_DEPENDS tools/bench/*.c)
if(top_level AND bench_sources)
  add_executable(hopwalk-bench ${bench_sources})
  target_link_libraries(hopwalk-bench PRIVATE hopwalk_static hopwalk_internals)
endif()

if(HOPWALK_WITH_PYTHON)
  include(tools/scripts/python.cmake)
endif()
if(HOPWALK_INSTALL)
  include(tools/scripts/install.cmake)
endif()
if(HOPWALK_TESTS)
  enable_testing()
  include(tools/scripts/tests.cmake)
endif()
