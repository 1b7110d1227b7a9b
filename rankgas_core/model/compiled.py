"""How every kernel is compiled."""

import zlib
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])

# Without reference counts a call between kernels is nearly free, but no kernel can allocate an array.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "_nrt": False,
    "no_cfunc_wrapper": True,
    "fastmath": {"contract"},
}


def kernel(function: Function) -> Function:
    """Compile a function that Python calls, and keep it on disk."""
    # numba notices edits to a kernel's own file alone, so the name on disk follows the files of its callees too.
    function.__qualname__ += f"_{_kernel_checksum():08x}"
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:
        # Neither the package's folder nor the user's cache can be written to.
        return cast(Function, numba.njit(**_OPTIONS)(function))


def subkernel(function: Function) -> Function:
    """Compile a function that only kernels call. Having no entry from Python, it compiles in half the time."""
    return cast(Function, numba.njit(**_OPTIONS | {"no_cpython_wrapper": True})(function))


def is_cold(compiled: Any) -> bool:
    """Whether a kernel has a cache on disk that it is not in yet."""
    folder = compiled.stats.cache_path
    return folder is not None and not any(Path(folder).glob(f"*{compiled.py_func.__qualname__}*.nbc"))


@cache
def _kernel_checksum() -> int:
    sources = (path.read_bytes() for path in sorted(Path(__file__).parent.glob("*.py")))
    return zlib.crc32(b"".join(source for source in sources if b"kernel\ndef " in source or b"NamedTuple" in source))
