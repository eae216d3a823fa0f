#include "slra/linalg/loops.hpp"

#include "slra/linalg/error.hpp"

namespace slra {

namespace baseline {
extern const InstructionSet kTable;
}
namespace avx2 {
extern const InstructionSet kTable;
}
namespace avx512 {
extern const InstructionSet kTable;
}

std::span<const InstructionSet* const> available_instruction_sets() {
#ifdef SLRA_X86_LOOPS
  static constexpr std::array kSets{&baseline::kTable, &avx2::kTable, &avx512::kTable};
  const bool has_avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma");
  const bool has_avx512 = __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
                          __builtin_cpu_supports("avx512vl");
  return std::span(kSets).first(!has_avx2 ? 1 : !has_avx512 ? 2 : 3);
#else
  static constexpr std::array kSets{&baseline::kTable};
  return kSets;
#endif
}

const InstructionSet& instruction_set(std::string_view name) {
  const auto sets = available_instruction_sets();
  if (name == "auto") return *sets.back();
  std::string names = "auto";
  for (const InstructionSet* set : sets) {
    if (name == set->name) return *set;
    names += text(", ", set->name);
  }
  throw Error(Fault::kArgument, text("instruction_set must be one that this processor runs (",
                                     names, "), but is '", name, "'"));
}

}  // namespace slra
