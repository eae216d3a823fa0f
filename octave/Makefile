# What pkg install runs in the package's src/. The gateway, with the library inside it, goes beside
# the private functions, where alone they can call it.
MKOCTFILE ?= mkoctfile

all:
	env -u CFLAGS -u CXXFLAGS -u CXX -u CC cmake -S project -B build -DSLRA_BUILD_EXAMPLES=OFF \
	  -DSLRA_MKOCTFILE="$$(command -v $(firstword $(MKOCTFILE)))"
	env -u MAKEFLAGS cmake --build build --target slra_octave_package --parallel "$$(getconf _NPROCESSORS_ONLN)"
	cp build/toolbox-package/private/slra_gateway.mex ../inst/private/
