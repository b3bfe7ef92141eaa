"""A progress bar on standard error, which a notebook shows too."""
from __future__ import annotations

import math
import sys
import time

from ._calls import Progress

_WIDTH = 24
_SECONDS_BETWEEN_LINES = 0.1


class Bar:
    """It fills as the gap falls from its first value to the target, on a log scale; or as the time
    that a design expects to take goes by."""

    def __init__(self, target: float) -> None:
        self._target = max(target, sys.float_info.epsilon)
        self._first_gap = math.nan
        self._share = 0.0
        self._point = Progress(0, math.nan, math.nan)
        self._started = time.monotonic()
        self._shown = -math.inf

    def __call__(self, point: Progress) -> None:
        self._point = point
        if point.gap <= self._target:
            self._share = 1.0
        elif math.isfinite(point.gap):
            if math.isnan(self._first_gap):
                self._first_gap = point.gap
            self._share = max(self._share, math.log(self._first_gap / point.gap)
                              / math.log(self._first_gap / self._target))
        if time.monotonic() - self._shown >= _SECONDS_BETWEEN_LINES:
            self._show("")

    def _show(self, end: str) -> None:
        self._shown = time.monotonic()
        point, seconds = self._point, self._shown - self._started
        if point.seconds_left > 0:
            self._share = max(self._share, seconds / (seconds + point.seconds_left))
        if math.isnan(point.gap) and math.isnan(point.seconds_left) and not end:
            bar = " " * (int(seconds * 8) % (_WIDTH - 2)) + "###"
        else:
            bar = "#" * round(_WIDTH * self._share)
        line = f"[{bar:<{_WIDTH}}] {seconds:.1f} s, "
        line += point.stage if point.stage and not end else f"iteration {point.iteration}"
        if point.seconds_left > 0 and not end:
            line += f", {math.ceil(point.seconds_left)} s left"
        if not math.isnan(point.objective):
            line += f", objective {point.objective:.8g}"
        if not math.isnan(point.gap):
            line += f", gap {point.gap:.1e}"
        print(f"\r{line:<79}", end=end, file=sys.stderr, flush=True)

    def close(self, finished: bool) -> None:
        self._share = 1.0 if finished else self._share
        self._show("\n")
