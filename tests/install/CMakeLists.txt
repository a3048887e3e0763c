# A user's project, which finds libpdwg as a CMake package, and again through pkg-config.
cmake_minimum_required(VERSION 3.13)
project(first C)
set(WANTED 1.0 CACHE STRING "The version to ask for")
option(WITH_PKG_CONFIG "Build through pkg-config too" ON)

find_package(pdwg ${WANTED} REQUIRED)
add_executable(first first.c)
target_link_libraries(first PRIVATE pdwg::pdwg)

if(WITH_PKG_CONFIG)
  find_package(PkgConfig REQUIRED)
  pkg_check_modules(PDWG REQUIRED IMPORTED_TARGET pdwg>=1.0)
  add_executable(first_by_pkg_config first.c)
  target_link_libraries(first_by_pkg_config PRIVATE PkgConfig::PDWG)
endif()
