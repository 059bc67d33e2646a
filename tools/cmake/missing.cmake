# One error names every package that is missing, so that one command installs them.
function(qpforge_report_missing debian_packages)
  if(NOT debian_packages)
    return()
  endif()
  list(JOIN debian_packages " " names)
  # The command is indented, since CMake wraps all other lines.
  message(FATAL_ERROR "qpforge cannot be built until these packages are installed. On Debian or Ubuntu:\n"
                      "  sudo apt install ${names}\n"
                      "Elsewhere, install the same libraries, and name their folders in CMAKE_PREFIX_PATH.")
endfunction()

# Without a compiler no library can be looked for, and pip would show only CMake's complaint about that.
function(qpforge_require_compiler_for_pip)
  separate_arguments(named UNIX_COMMAND "$ENV{CXX}")
  list(POP_FRONT named program)
  find_program(QPFORGE_ANY_COMPILER NAMES ${program} c++ g++ clang++)
  if(NOT QPFORGE_ANY_COMPILER AND NOT CMAKE_CXX_COMPILER AND NOT CMAKE_TOOLCHAIN_FILE)
    qpforge_report_missing("g++;libhdf5-dev;libeigen3-dev;libfmt-dev;nlohmann-json3-dev;zlib1g-dev;librandom123-dev;\
libxxhash-dev;libboost-program-options-dev;libmatio-dev;liblzf-dev;libzstd-dev;liblzma-dev;libbz2-dev;libzip-dev;\
python3-dev")
  endif()
endfunction()
