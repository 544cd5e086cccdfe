# Registers the tests, found by their names and labelled with their folder:
#   tests/<module>/<name>_test.c    cmocka; the folder's other sources are its helpers
#   tests/<module>/<name>_test.sh   bash, told where things are through the environment
#   tests/fuzz/<name>_fuzz.c        libFuzzer; compiled in every build, linked with HOPWALK_FUZZ
hopwalk_find(cmocka cmocka.h)
if(NOT found)
  message(STATUS "hopwalk: without libcmocka-dev; no tests")
  return()
endif()

add_library(hopwalk_testing INTERFACE)
target_include_directories(hopwalk_testing INTERFACE tests tests/support)
target_include_directories(hopwalk_testing SYSTEM INTERFACE ${HOPWALK_cmocka_INCLUDE})
target_compile_definitions(hopwalk_testing INTERFACE HW_FIXTURES="${PROJECT_SOURCE_DIR}/fixtures")
target_link_libraries(hopwalk_testing INTERFACE
  hopwalk_static hopwalk_internals ${HOPWALK_cmocka_LIBRARY} ${CMAKE_DL_LIBS})

# Makes the library <folder>_helpers from the folder's sources that are not programs.
function(hopwalk_add_helpers folder)
  file(GLOB helpers CONFIGURE_DEPENDS tests/${folder}/*.c)
  list(FILTER helpers EXCLUDE REGEX "_(test|fuzz)\\.c$")
  if(helpers)
    add_library(${folder}_helpers STATIC ${helpers})
    target_link_libraries(${folder}_helpers PUBLIC ${ARGN})
  else()
    add_library(${folder}_helpers INTERFACE)
    target_link_libraries(${folder}_helpers INTERFACE ${ARGN})
  endif()
endfunction()
hopwalk_add_helpers(support hopwalk_testing)

# The real program, with its calls to the system passing through tests/faults.
file(GLOB fault_sources CONFIGURE_DEPENDS tests/faults/*.c)
add_executable(hopwalk-faulty tools/hopwalk/main.c ${fault_sources})
set_target_properties(hopwalk-faulty PROPERTIES
  RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
target_link_libraries(hopwalk-faulty PRIVATE hopwalk_cli hopwalk_internals)
foreach(name cli_main hw_context_new hw_context_set_memory hw_context_free read pread write pwrite
    fsync open openat mkostemp mkdirat flock renameat renameat2 linkat unlinkat mmap pthread_create
    newlocale io_uring_queue_init io_uring_submit_and_wait)
  target_link_options(hopwalk-faulty PRIVATE LINKER:--wrap=${name})
endforeach()

# Not in the plain build, where a missing #include must still show.
set(common_headers src/base/memory.h <inttypes.h> <math.h> <stdio.h> <stdlib.h> <string.h>)
if(HOPWALK_SANITIZE)
  target_precompile_headers(hopwalk_objects PRIVATE ${common_headers})
endif()

# ASan keeps 9 MB of tables among a program's globals, and the leak check reads them all. Huge
# pages there spare a short run nearly half its page faults, and the shell tests make thousands.
if(HOPWALK_SANITIZE MATCHES address)
  file(GENERATE OUTPUT huge_globals.c CONTENT [[
#include <stdint.h>
#include <sys/mman.h>
enum { HUGE_PAGE = 1 << 21, COLLAPSE = 25 /* MADV_COLLAPSE, which older headers lack */ };
extern char edata[], end[];
__attribute__((used, aligned(HUGE_PAGE))) static char ends_the_last_page;
__attribute__((constructor)) static void use_huge_pages(void) {
    uintptr_t first = ((uintptr_t)edata + HUGE_PAGE - 1) / HUGE_PAGE * HUGE_PAGE;
    for (uintptr_t page = first; page + HUGE_PAGE <= (uintptr_t)end; page += HUGE_PAGE) {
        madvise((void *)page, HUGE_PAGE, MADV_HUGEPAGE);
        madvise((void *)page, HUGE_PAGE, COLLAPSE);
    }
}
]])
  foreach(program hopwalk hopwalk-faulty)
    target_sources(${program} PRIVATE ${PROJECT_BINARY_DIR}/huge_globals.c)
  endforeach()
endif()

# A program written for each release: that release's header, with today's shared library.
file(GLOB releases CONFIGURE_DEPENDS fixtures/release-*)
foreach(folder ${releases})
  string(REGEX REPLACE ".*-" "" release ${folder})
  add_executable(client-${release} tests/release/${release}/client.c)
  set_target_properties(client-${release} PROPERTIES
    RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
  target_include_directories(client-${release} BEFORE PRIVATE ${folder})
  target_link_libraries(client-${release} PRIVATE hopwalk_shared)
endforeach()

# `tools/check` leaves these out unless asked, which keeps it to about three minutes on two cores.
set(slow_tests
  install_.* faults_crash faults_failure faults_fallback python_package release_script .*_data
  cli_bench cli_docs cli_mpi cli_reproduce cli_resources bit_flips damage properties transition)
list(JOIN slow_tests | slow_tests)

set(test_environment
  HOPWALK=${PROJECT_BINARY_DIR}/hopwalk
  HOPWALK_BUILD=${PROJECT_BINARY_DIR}
  HOPWALK_SANITIZE=${HOPWALK_SANITIZE})
file(GLOB tests CONFIGURE_DEPENDS tests/*/*_test.c tests/*/*_test.sh)
if(NOT HOPWALK_INSTALL OR HOPWALK_SANITIZE)
  list(FILTER tests EXCLUDE REGEX "/tests/install/[^/]*$")
endif()
if(HOPWALK_SANITIZE)
  list(FILTER tests EXCLUDE REGEX "/arrow_gdal_test\\.c$") # GDAL is not built with a sanitizer.
endif()
foreach(source ${tests})
  get_filename_component(name ${source} NAME_WE)
  get_filename_component(folder ${source} DIRECTORY)
  get_filename_component(folder ${folder} NAME)
  if(source MATCHES "\\.sh$")
    set(name ${folder}_${name})
    add_test(NAME ${name} COMMAND bash ${source})
  else()
    if(NOT TARGET ${folder}_helpers)
      hopwalk_add_helpers(${folder} support_helpers)
    endif()
    add_executable(${name} ${source})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
    target_link_libraries(${name} PRIVATE ${folder}_helpers)
    add_test(NAME ${name} COMMAND ${name})
  endif()
  set_tests_properties(${name} PROPERTIES
    LABELS ${folder} ENVIRONMENT "${test_environment}" SKIP_RETURN_CODE 77 TIMEOUT 600)
  if(name MATCHES "^(${slow_tests})_test$")
    # With a cost they start first, so that no core waits for one of them at the end.
    set_tests_properties(${name} PROPERTIES LABELS "${folder};slow" COST 100 TIMEOUT 1200)
  endif()
  if(name MATCHES "^install_(fetch|python)_test$")
    # One after the other, so that the second finds the first's objects in the cache.
    set_tests_properties(${name} PROPERTIES RESOURCE_LOCK compiler_cache)
  endif()
endforeach()

file(GLOB fuzzers CONFIGURE_DEPENDS tests/fuzz/*_fuzz.c)
if(fuzzers AND NOT TARGET fuzz_helpers)
  hopwalk_add_helpers(fuzz support_helpers)
endif()

# A fuzzer is guided by counters in the code that it runs, which would slow the tests down. So the
# code that parses input is compiled again with them, and linked in front of the library.
if(HOPWALK_FUZZ)
  set(parser_sources ${library_sources})
  list(FILTER parser_sources EXCLUDE REGEX "/src/(convert|crawl/frame|engine|generate|output|\
samplers|sort|stats|study/experiments|subgraph|walks)/")
  add_library(hopwalk_parsers OBJECT ${parser_sources})
  target_compile_options(hopwalk_parsers PUBLIC -fsanitize=fuzzer-no-link)
  target_include_directories(hopwalk_parsers PRIVATE include)
  target_link_libraries(hopwalk_parsers PRIVATE hopwalk_internals)
  target_precompile_headers(hopwalk_parsers PRIVATE ${common_headers})
endif()
foreach(source ${fuzzers})
  get_filename_component(name ${source} NAME_WE)
  if(HOPWALK_FUZZ)
    add_executable(${name} ${source})
    set_target_properties(${name} PROPERTIES RUNTIME_OUTPUT_DIRECTORY ${PROJECT_BINARY_DIR}/tests)
    target_link_options(${name} PRIVATE -fsanitize=fuzzer)
    target_link_libraries(${name} PRIVATE hopwalk_parsers)
  else()
    add_library(${name} OBJECT ${source})
  endif()
  target_link_libraries(${name} PRIVATE fuzz_helpers)
endforeach()
