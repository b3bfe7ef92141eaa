"""Calls into the library: one at a time for each model, with its errors, messages and progress."""
from __future__ import annotations

import contextlib
import ctypes
import logging
import os
import signal
import sys
import threading
from collections import deque
from typing import Any, Callable, Iterator, NamedTuple, Union

import numpy as np

from ._library import CODES, OnMessage, OnProgress, lib

Path = Union[str, "os.PathLike[str]"]

_logger = logging.getLogger("chainflow")


class Error(Exception):
    """A failed call. `code` is "input", "io", "memory", "numeric", "mismatch" or "stopped"."""

    __module__ = "chainflow"

    def __init__(self, message: str, code: str = "input") -> None:
        super().__init__(message)
        self.code = code


class _Point(NamedTuple):
    iteration: int
    objective: float
    gap: float


class Progress(_Point):
    """The last point of a run, as a tuple of `iteration`, `objective` and `gap`. What it does not
    have yet is NaN. A design also gives its `stage`, and an estimate of the `seconds_left`."""

    stage: str = ""
    seconds_left: float = float("nan")


def encode(value: object) -> bytes:
    """A name, setting or option as the library takes it. The items of a list are joined by |."""
    if isinstance(value, (bool, np.bool_)):
        return b"true" if value else b"false"
    if isinstance(value, dict):
        return b"|".join(encode(key) + b"=" + encode(item) for key, item in value.items())
    if isinstance(value, (list, tuple)) or np.ndim(value) == 1:  # type: ignore[arg-type]
        return b"|".join(map(encode, value))  # type: ignore[call-overload]
    text = os.fsencode(value) if isinstance(value, (os.PathLike, bytes)) else (
        str(value).encode(errors="surrogateescape"))
    if b"\0" in text:
        raise Error(f"{value!r} holds a NUL character")
    return text


class Guard:
    """Keeps what Python code raises during a call, since no exception can pass through C."""

    SIGNALS = (signal.SIGINT, signal.SIGTERM, signal.SIGALRM)

    def __init__(self) -> None:
        self.raised: BaseException | None = None
        self._catching = False

    def run(self, function: Callable[..., object], *arguments: object) -> bool:
        """Calls the function, and tells whether the library should stop."""
        if self.raised is None:
            try:
                self._catching = True
                stop = bool(function(*arguments))
                self._catching = False
                return stop
            except BaseException as error:
                self._catching = False
                self.raised = error
        return True

    def _deferring(self, handler: Callable[..., object]) -> Callable[..., None]:
        def handle(*arguments: object) -> None:
            if self._catching:
                handler(*arguments)
                return
            try:
                handler(*arguments)
            except BaseException as error:
                self.raised = error
        return handle

    @contextlib.contextmanager
    def watching(self) -> Iterator[None]:
        """A signal's handler would otherwise raise on entry to a callback, where ctypes drops the
        exception."""
        numbers = self.SIGNALS if threading.current_thread() is threading.main_thread() else ()
        handlers = {number: handler for number in numbers
                    if callable(handler := signal.getsignal(number))}
        try:
            for number, handler in handlers.items():
                signal.signal(number, self._deferring(handler))
            yield
        finally:
            for number, handler in handlers.items():
                signal.signal(number, handler)
            raised, self.raised = self.raised, None
        if raised is not None:
            raise raised


class Handle:
    """A cf_model, shared by a Model and its results."""

    def __init__(self) -> None:
        self.guard = guard = Guard()
        self.kept: list[object] = []  # what the library points to
        self._lock = threading.Lock()
        self._owner: int | None = None
        self._unwanted: deque[int] = deque()
        self.pointer: int = lib.cf_model_create()
        if not self.pointer:
            raise Error("out of memory", "memory")
        self.kept.append(OnMessage(lambda _, severity, text: guard.run(
            _logger.warning if severity else _logger.info, "%s", text.decode(errors="replace"))))
        lib.cf_model_on_message(self.pointer, self.kept[0], None)

    def __del__(self) -> None:
        if not sys.is_finalizing():
            self._free_unwanted()
            lib.cf_model_free(self.pointer)

    def _free_unwanted(self) -> None:
        while self._unwanted:
            lib.cf_result_free(self._unwanted.pop())

    def release(self, result: int) -> None:
        """Frees a result: at once, or after the call that is using the model."""
        self._unwanted.append(result)
        if self._lock.acquire(blocking=False):
            try:
                self._free_unwanted()
            finally:
                self._lock.release()

    @contextlib.contextmanager
    def held(self) -> Iterator[None]:
        """Every use of the pointer, or of a result's, is inside this."""
        if self._owner == threading.get_ident():
            raise Error("a cost or callback cannot use the model that is running, or its results")
        with self._lock:
            try:
                self._owner = threading.get_ident()
                yield
            finally:
                self._owner = None
                self._free_unwanted()

    def check(self, code: int) -> None:
        if code != 0:
            raise Error(lib.cf_model_error(self.pointer).decode(errors="replace"), CODES[code])

    def call(self, function: Any, *arguments: object,
             progress: Callable[[Progress], object] | None = None) -> None:
        """Calls a function that may call back, and returns a cf_code."""
        guard = self.guard

        def report(fields: Any) -> object:
            point = Progress(fields.iteration, fields.objective, fields.gap)
            point.stage, point.seconds_left = fields.stage.decode(), fields.seconds_left
            return progress and progress(point)

        # Signals reach only the main thread, and only while it runs Python code.
        polled = progress is not None or threading.current_thread() is threading.main_thread()
        callback = OnProgress(lambda _, fields: guard.run(report, fields[0])) if polled else None
        lib.cf_model_on_progress(self.pointer, callback, None)
        try:
            with guard.watching():
                code = function(*arguments)
        finally:
            lib.cf_model_on_progress(self.pointer, None, None)
        self.check(code)

    def produce(self, function: Any, *arguments: object,
                progress: Callable[[Progress], object] | None = None) -> int:
        """The same for a run: it returns the cf_result."""
        result = ctypes.c_void_p()
        try:
            self.call(function, self.pointer, *arguments, ctypes.byref(result), progress=progress)
        except BaseException:
            lib.cf_result_free(result)
            raise
        return result.value or 0

    @contextlib.contextmanager
    def options(self, options: dict[str, object], lasting: dict[str, object]) -> Iterator[None]:
        """Sets options for one call. Afterwards each has its `lasting` value, or its default."""
        def put(key: str, value: object) -> int:
            return int(lib.cf_model_set_option(self.pointer, encode(key.rstrip("_")),
                                               None if value is None else encode(value)))
        try:
            for key, value in options.items():
                self.check(put(key, value))
            yield
        finally:
            for key in options:
                put(key, lasting.get(key))


def pack(function: Any, pointer: int) -> bytes:
    buffer = ctypes.create_string_buffer(function(pointer, None, 0))
    function(pointer, buffer, len(buffer))
    return buffer.raw
