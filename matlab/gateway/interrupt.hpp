// The one thing that the two hosts do differently; each has its own definition.
#pragma once

namespace slra::gateway {

/// Whether the user has pressed Ctrl-C. The host acts on it once the gateway has returned.
bool interrupt_is_pending();

}  // namespace slra::gateway
