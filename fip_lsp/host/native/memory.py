"""Measures the most memory that this process has used, and caps it."""

import contextlib
import sys
from collections.abc import Iterator

if sys.platform == "win32":
    import ctypes

    def peak() -> int:
        counters = (ctypes.c_size_t * 10)()  # PROCESS_MEMORY_COUNTERS: two DWORDs, then the sizes.
        this_process = ctypes.c_void_p(-1)
        ctypes.windll.psapi.GetProcessMemoryInfo(this_process, counters, ctypes.sizeof(counters))
        sizes = counters[8 // ctypes.sizeof(ctypes.c_size_t) :]
        # The working set alone would stop growing where memory is short, as the rest is paged out.
        peak_working_set, peak_committed = sizes[0], sizes[7]
        return int(max(peak_working_set, peak_committed))

    def set_ceiling(size: int) -> None:
        """Do nothing: Windows has no such limit on a process, so watching `peak` has to do."""

    @contextlib.contextmanager
    def without_ceiling() -> Iterator[None]:
        yield

else:
    import resource

    def peak() -> int:
        return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * (1 if sys.platform == "darwin" else 1024)

    def set_ceiling(size: int) -> None:
        """Make allocations fail beyond `size`, for those too sudden to be seen by watching `peak`."""
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        if soft == resource.RLIM_INFINITY or soft > size:
            with contextlib.suppress(ValueError, OSError):  # macOS may refuse.
                resource.setrlimit(resource.RLIMIT_AS, (size, hard))

    @contextlib.contextmanager
    def without_ceiling() -> Iterator[None]:
        """Lift the ceiling inside the block, so that a process which starts there doesn't inherit it."""
        soft, hard = resource.getrlimit(resource.RLIMIT_AS)
        try:
            if soft != hard:
                resource.setrlimit(resource.RLIMIT_AS, (hard, hard))
            yield
        finally:
            if soft != hard:
                set_ceiling(soft)
