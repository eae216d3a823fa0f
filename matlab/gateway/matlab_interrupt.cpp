#include "matlab/gateway/interrupt.hpp"

// In MATLAB's libut, which has no header.
extern "C" bool utIsInterruptPending();  // NOLINT(readability-identifier-naming)

bool slra::gateway::interrupt_is_pending() { return utIsInterruptPending(); }
