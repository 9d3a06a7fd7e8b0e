# What the headers need, for the build tree and the installed package alike.
# Eigen's version file rejects a request for another major version, so the headers check for 3.4 themselves.
if(NOT TARGET Eigen3::Eigen)
  find_package(Eigen3 REQUIRED NO_MODULE)
endif()
find_package(GLPK REQUIRED MODULE)
find_package(Threads REQUIRED)
