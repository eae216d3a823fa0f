# The engine: a static library for the C interface, the self-contained gateway and the tests.

file(GLOB_RECURSE sources CONFIGURE_DEPENDS *.cpp)
list(FILTER sources EXCLUDE REGEX /linalg/tuned/)
add_library(slra_engine STATIC ${sources})
target_include_directories(slra_engine PUBLIC ${PROJECT_SOURCE_DIR})
target_link_libraries(slra_engine PRIVATE slra_dependency_headers)
# Complex products skip the recovery of infinities, which the engine never feeds them.
target_compile_options(slra_engine PRIVATE -fno-math-errno $<$<CXX_COMPILER_ID:GNU>:-fcx-fortran-rules>)
# The time goes to the tuned loops. The rest needs vectors, but -O3 would add a third to its build.
target_compile_options(slra_engine PRIVATE $<$<CONFIG:Release>:-O2>
  "$<$<AND:$<CONFIG:Release>,$<CXX_COMPILER_ID:GNU>>:-ftree-vectorize;-fvect-cost-model=dynamic>")
slra_strict(slra_engine)
slra_precompile(slra_engine)
slra_join_folders(slra_engine)

# The tuned loops, once for each instruction set. They are optimized in every build type, since
# their entry points must be flattened (see linalg/tuned/vector.hpp), and they vectorize by hand.
set(loops_optimization -O3)
if(SLRA_SANITIZE)
  set(loops_optimization -O1)
endif()
function(slra_add_loops name)
  add_library(slra_loops_${name} OBJECT linalg/tuned/table.cpp linalg/tuned/compensated.cpp)
  target_include_directories(slra_loops_${name} PRIVATE ${PROJECT_SOURCE_DIR})
  target_compile_definitions(slra_loops_${name} PRIVATE SLRA_ISA=${name} SLRA_ISA_NAME="${name}")
  target_compile_options(slra_loops_${name} PRIVATE ${loops_optimization}
    -fno-tree-vectorize ${ARGN} $<$<CXX_COMPILER_ID:GNU>:-fcx-limited-range>)
  slra_strict(slra_loops_${name})
  target_sources(slra_engine PRIVATE $<TARGET_OBJECTS:slra_loops_${name}>)
endfunction()
set_source_files_properties(linalg/tuned/table.cpp PROPERTIES COMPILE_OPTIONS -ffp-contract=fast)

slra_add_loops(baseline)
# ThreadSanitizer sees the same accesses in any one of them, and each takes long to instrument.
if(slra_processor MATCHES "^(x86_64|AMD64|amd64)$" AND NOT SLRA_SANITIZE STREQUAL thread)
  set(wide -mfma)
  if(MINGW AND CMAKE_CXX_COMPILER_ID STREQUAL GNU)
    # On Windows, GCC aligns the stack to 16 bytes only, yet spills wide vectors by aligned moves.
    list(APPEND wide -Wa,-muse-unaligned-vector-move)
  endif()
  slra_add_loops(avx2 -mavx2 ${wide})
  slra_add_loops(avx512 -mavx512f -mavx512dq -mavx512vl ${wide})
  target_compile_definitions(slra_engine PRIVATE SLRA_X86_LOOPS)
endif()
