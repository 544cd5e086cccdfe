# Finds the system's libraries. Lists them in hopwalk_libraries (to link), hopwalk_library_names
# and hopwalk_packages, and makes hopwalk_internals: what code needs to include the headers of src/.
set(hopwalk_libraries "")
set(hopwalk_library_names "")
set(hopwalk_packages "")
set(missing_packages "")
add_library(hopwalk_internals INTERFACE)
target_include_directories(hopwalk_internals INTERFACE ${PROJECT_SOURCE_DIR}/src)

# Sets HOPWALK_<name>_LIBRARY, HOPWALK_<name>_INCLUDE and found.
macro(hopwalk_find name header)
  find_library(HOPWALK_${name}_LIBRARY ${name})
  find_path(HOPWALK_${name}_INCLUDE ${header})
  mark_as_advanced(HOPWALK_${name}_LIBRARY HOPWALK_${name}_INCLUDE)
  set(found OFF)
  if(HOPWALK_${name}_LIBRARY AND HOPWALK_${name}_INCLUDE)
    set(found ON)
  endif()
endmacro()

# An installed package names its libraries, since this machine's paths mean nothing elsewhere.
macro(hopwalk_use name package)
  list(APPEND hopwalk_libraries
    $<BUILD_INTERFACE:${HOPWALK_${name}_LIBRARY}> $<INSTALL_INTERFACE:${name}>)
  list(APPEND hopwalk_library_names ${name})
  list(APPEND hopwalk_packages ${package})
  target_include_directories(hopwalk_internals SYSTEM INTERFACE ${HOPWALK_${name}_INCLUDE})
endmacro()

macro(hopwalk_require name header package)
  hopwalk_find(${name} ${header})
  if(found)
    hopwalk_use(${name} ${package})
  else()
    string(APPEND missing_packages " ${package}")
  endif()
endmacro()

macro(hopwalk_prefer name header feature fallback)
  hopwalk_find(${name} ${header})
  if(found AND HOPWALK_WITH_${feature})
    hopwalk_use(${name} lib${name}-dev)
    target_compile_definitions(hopwalk_internals INTERFACE HW_HAVE_${feature})
  else()
    message(STATUS "hopwalk: without lib${name}; ${fallback}")
  endif()
endmacro()

hopwalk_require(zstd zstd.h libzstd-dev)
hopwalk_require(archive archive.h libarchive-dev)
hopwalk_require(xxhash xxhash.h libxxhash-dev)
hopwalk_require(z zlib.h zlib1g-dev)
hopwalk_require(lzma lzma.h liblzma-dev)
hopwalk_require(bz2 bzlib.h libbz2-dev)
hopwalk_require(jansson jansson.h libjansson-dev)
if(missing_packages)
  message(FATAL_ERROR "hopwalk needs more libraries. On Debian or Ubuntu:\n"
    "  sudo apt-get install${missing_packages}")
endif()
# Datasets are checked with XXH3, which gave other values before xxHash 0.8.
file(STRINGS ${HOPWALK_xxhash_INCLUDE}/xxhash.h xxhash_version
  REGEX "^#[ \t]*define[ \t]+XXH_VERSION_(MAJOR|MINOR)[ \t]+[0-9]+")
string(REGEX MATCHALL "[0-9]+" xxhash_version "${xxhash_version}")
list(JOIN xxhash_version . xxhash_version)
if(NOT xxhash_version VERSION_GREATER_EQUAL 0.8)
  message(FATAL_ERROR "hopwalk needs xxHash 0.8 or later, but found ${xxhash_version} in "
    "${HOPWALK_xxhash_INCLUDE}. Install a later one, and add its prefix to CMAKE_PREFIX_PATH in a "
    "new build directory.")
endif()
hopwalk_prefer(uring liburing.h URING "point reads will use pread")
hopwalk_prefer(isal isa-l/igzip_lib.h ISAL "gzip will use zlib")
list(APPEND hopwalk_libraries m pthread)
list(APPEND hopwalk_library_names m pthread)

# Some systems ship the header without the functions.
if(HOPWALK_WITH_XXH_DISPATCH)
  include(CheckSymbolExists)
  include(CMakePushCheckState)
  cmake_push_check_state(RESET)
  set(CMAKE_REQUIRED_INCLUDES ${HOPWALK_xxhash_INCLUDE})
  set(CMAKE_REQUIRED_LIBRARIES ${HOPWALK_xxhash_LIBRARY})
  check_symbol_exists(XXH3_64bits_dispatch xxh_x86dispatch.h HOPWALK_XXH_DISPATCHES)
  cmake_pop_check_state()
  if(HOPWALK_XXH_DISPATCHES)
    target_compile_definitions(hopwalk_internals INTERFACE HW_HAVE_XXH_DISPATCH)
  endif()
endif()
