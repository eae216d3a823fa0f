# What pkg install runs in the package's src/. The gateway, with the library inside it, goes beside
# the private functions, where alone they can call it. CMake reads CC, CXX and CXXFLAGS from the
# environment, and the build shares the jobs that pkg gives to make.
MKOCTFILE ?= mkoctfile
export CMAKE_GENERATOR ?= Unix Makefiles

all:
	set -- $(MKOCTFILE) && cmake -S project -B project/build -DSLRA_BUILD_EXAMPLES=OFF \
	  -DSLRA_MKOCTFILE="$$(command -v "$$1")"
	+cmake --build project/build --target slra_octave_package
	cp project/build/toolbox-package/private/slra_gateway.mex ../inst/private/
