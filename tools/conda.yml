# Today's compiler, libraries and a second MPI, for the preset "conda". tools/test_build.sh makes this environment.
# A new release of a compiler brings new warnings, so Clang is held to one series.
channels:
  - conda-forge
dependencies:
  - clangxx=23
  - cmake>=4
  - ninja
  - mpich>=4
  - hdf5>=1.14=mpi_mpich*
  - eigen>=5
  - fmt>=11
  - libboost-devel
  - liblzf
  - libmatio
  - nlohmann_json
  - xxhash
  - zlib
  - zstd
  - liblzma-devel
  - bzip2
  - libzip
  - catch2>=3
