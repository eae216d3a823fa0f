# Lays out a folder as MATLAB's is, but for its libraries, with Octave's MEX headers as its own.
# Its program leaves the file `started` behind, should anything run it.
make_stand_in_matlab() {
  mkdir -p "$1"/{bin,extern/include,extern/version}
  cp "$(mkoctfile -p OCTINCLUDEDIR)"/{mex*.h,mx*.h,oct*conf*.h} "$1/extern/include"
  echo 'void mexfilerequiredapiversion(unsigned* built, unsigned* target) { *built = *target = 0; }' \
    >"$1/extern/version/c_mexapi_version.c"
  printf '#!/bin/sh\ntouch "%s/started"\n' "$1" >"$1/bin/matlab"
  chmod +x "$1/bin/matlab"
}
