#include "matlab/gateway/interrupt.hpp"

#include <quit.h>

bool slra::gateway::interrupt_is_pending() {
  return *static_cast<volatile sig_atomic_t*>(&octave_interrupt_state) > 0;
}
