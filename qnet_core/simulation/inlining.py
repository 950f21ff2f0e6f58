"""How the event loop's helpers are compiled."""

from qnet_core.jit import F, kernel


def inlined(function: F) -> F:
    """A kernel that LLVM copies into its callers. A call would cost about as much as its work."""
    compiled = kernel(function)
    getattr(compiled, "targetoptions", {})["forceinline"] = True
    return compiled
