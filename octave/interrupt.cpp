#include "matlab/gateway/interrupt.hpp"

#include <quit.h>

bool slra::gateway::interrupt_is_pending() {
  // A plain integer up to Octave 8, and an atomic one from Octave 9. Another thread sets it.
  const volatile auto& state = octave_interrupt_state;
  return state > 0;
}
