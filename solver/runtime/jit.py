"""How kernels are compiled, and the few machine instructions that Python cannot spell.

No kernel allocates. Python owns every array, which lets it enforce the memory limit, and lets
numba leave out reference counting, which would cost more than most steps do.
"""

import contextlib
import functools
import logging
import sys
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.core.caching import FunctionCache
from numba.extending import intrinsic, overload, overload_method, register_jitable

from solver.runtime import kernel_cache

F = TypeVar("F", bound=Callable[..., Any])

_OPTIONS = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}
_INNER = _OPTIONS | {"no_cpython_wrapper": True}
_INLINED = _INNER | {"forceinline": True}


# Widens to int64. A helper is compiled again for each other type, or literal, that it is given.
integer: Callable[[Any], Any] = np.int64


class _ForgivingCache(FunctionCache):  # type: ignore[misc]
    """A cache that is damaged, full, or crossed by another process only costs a compile."""

    def load_overload(self, signature: Any, context: Any) -> Any:
        try:
            found = super().load_overload(signature, context)
            if found is None or found.signature.args == tuple(signature):
                return found
        except Exception:  # unpickling may raise anything
            logging.getLogger("solver").info("a cached kernel is damaged, and is compiled again")
        with contextlib.suppress(OSError):
            self.flush()
        return None

    def save_overload(self, signature: Any, result: Any) -> None:
        with contextlib.suppress(Exception):
            super().save_overload(signature, result)


def kernel(function: F) -> F:
    """Compile a function that Python calls. It is cached, and runs without the GIL."""
    package = Path(function.__code__.co_filename).parent
    folder = kernel_cache.folder(kernel_cache.family_of(package))
    # numba reads this setting as it decorates. Other users of numba keep their own.
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder or "")
    try:
        dispatcher = numba.njit(nogil=True, **_OPTIONS)(function)
        if folder is not None:
            dispatcher._cache = _ForgivingCache(function)
        return cast(F, dispatcher)
    finally:
        numba.config.CACHE_DIR = previous


def helper(function: F) -> F:
    """Compile a function that only kernels call, into its callers."""
    return cast(F, numba.njit(**_INLINED)(function))


def subroutine(function: F) -> F:
    """Like `helper`, for a long function that is better called than copied."""
    return cast(F, numba.njit(**_INNER)(function))


def routine(function: F) -> F:
    """Like `subroutine`, but compiled once for all kinds of integer, which saves compile time."""
    dispatcher = numba.njit(**_INNER)(function)
    template_for = dispatcher.get_call_template

    def widened(kind: Any) -> Any:
        kind = types.unliteral(kind)
        return types.int64 if isinstance(kind, types.Integer) and kind != types.uint64 else kind

    dispatcher.get_call_template = lambda given, named: template_for(
        tuple(map(widened, given)), named
    )
    return cast(F, dispatcher)


def inlined(function: F) -> F:
    """Like `helper`, for a thin layer over much code. numba optimises all that a helper calls once
    more for that helper, which pasting its source into the caller avoids."""
    return cast(F, numba.njit(inline="always", **_INNER)(function))


def portable(function: F) -> F:
    """Like `helper`, but it remains a plain function too, which works before anything compiles."""
    return cast(F, register_jitable(**_INLINED)(function))


def chosen_by_type(choose: Callable[..., Any]) -> Callable[..., Any]:
    """A helper whose code `choose` picks, given the types of its arguments."""

    def stand_in(*arguments: Any) -> Any:
        raise TypeError("only kernels can call this")

    overload(stand_in, jit_options=_INLINED, strict=False)(choose)
    return stand_in


def allow_method(prototype: Callable[..., Any]) -> None:
    """Let kernels call this method on a NamedTuple, whose class picks the code to compile."""
    name = prototype.__name__

    @functools.wraps(prototype)
    def choose(self: Any, *arguments: Any) -> Any:
        return getattr(self.instance_class, name, None)

    overload_method(types.BaseNamedTuple, name, jit_options=_INLINED, strict=False)(choose)


@intrinsic
def _trailing_zeros(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        count = builder.cttz(arguments[0], ir.Constant(ir.IntType(1), 1))
        return context.cast(builder, count, word, types.int64)

    return types.int64(word), generate


@intrinsic
def highest_bit(typing_context: Any, word: Any) -> Any:
    """The position of the highest set bit of a 64-bit word that is not zero."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        zeros = builder.ctlz(arguments[0], ir.Constant(ir.IntType(1), 1))
        return builder.sub(ir.Constant(zeros.type, 63), zeros)

    return types.int64(word), generate


@intrinsic
def _population(typing_context: Any, word: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return context.cast(builder, builder.ctpop(arguments[0]), word, types.int64)

    return types.int64(word), generate


def lowest_bit(word: Any) -> int:
    """The position of the lowest set bit of a word that is not zero."""
    return (int(word) & -int(word)).bit_length() - 1


def bit_count(word: Any) -> int:
    return int(word).bit_count()


overload(lowest_bit, jit_options=_INLINED, strict=False)(
    lambda word: lambda word: _trailing_zeros(word)
)
overload(bit_count, jit_options=_INLINED, strict=False)(lambda word: lambda word: _population(word))


@intrinsic
def nanoseconds(typing_context: Any) -> Any:
    """The clock of `time.perf_counter_ns`, which needs no GIL."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        word = ir.IntType(64)
        if sys.version_info < (3, 13):
            name, kind = "_PyTime_GetPerfCounter", ir.FunctionType(word, [])
            return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [])
        name, kind = "PyTime_PerfCounterRaw", ir.FunctionType(ir.IntType(32), [word.as_pointer()])
        result = cgutils.alloca_once(builder, word)
        builder.call(cgutils.get_or_insert_function(builder.module, kind, name), [result])
        return builder.load(result)

    return types.int64(), generate


@intrinsic
def is_raised(typing_context: Any, flag: Any) -> Any:
    """Whether another thread has set `flag[0]`. A plain read could be moved out of its loop."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        data = context.make_array(flag)(context, builder, arguments[0]).data
        return cgutils.is_not_null(builder, builder.load_atomic(data, "monotonic", 1))

    return types.boolean(flag), generate


def _element(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.gep(data, [arguments[1]])


@intrinsic
def atomic_add(typing_context: Any, words: Any, index: Any, amount: Any) -> Any:
    """Add to `words[index]` in one step that all threads see. Returns the old value."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        pointer = _element(context, builder, signature, arguments)
        return builder.atomic_rmw("add", pointer, arguments[2], "seq_cst")

    return types.int64(words, types.int64, types.int64), generate


@intrinsic
def atomic_read(typing_context: Any, words: Any, index: Any) -> Any:
    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load_atomic(_element(context, builder, signature, arguments), "seq_cst", 8)

    return types.int64(words, types.int64), generate
