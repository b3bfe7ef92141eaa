"""The shared library, and the declarations of chainflow.h and chainflow/cost.h."""
from __future__ import annotations

import ctypes
import os
from ctypes import CFUNCTYPE, POINTER, Structure, c_char_p, c_double, c_int, c_size_t, c_void_p
from pathlib import Path
from typing import Any

COST_VERSION = 3
CODES = ("ok", "input", "io", "memory", "numeric", "mismatch", "stopped")


class Values(Structure):
    _fields_ = [("name", c_char_p), ("numbers", c_void_p), ("texts", c_void_p),
                ("index", c_void_p), ("text_count", c_size_t)]


class ProgressFields(Structure):
    _fields_ = [("iteration", c_size_t), ("objective", c_double), ("gap", c_double),
                ("stage", c_char_p), ("seconds_left", c_double)]


class Parameter(Structure):
    _fields_ = [("table", c_char_p), ("name", c_char_p), ("fallback", c_double), ("range", c_int),
                ("choices", c_char_p)]


class Corner(Structure):
    _fields_ = [("link", ctypes.c_uint32), ("flow", c_double), ("rise", c_double)]


class HessianFields(Structure):
    _fields_ = [("count", c_size_t), ("rows", c_void_p), ("columns", c_void_p),
                ("values", c_void_p)]


class CostSetup(Structure):
    _fields_ = [("user", c_void_p), ("parameters", POINTER(c_void_p)), ("variables", c_size_t),
                ("links", c_size_t), ("demands", c_size_t), ("first_route", c_void_p),
                ("first_link", c_void_p), ("route_links", c_void_p), ("totals", c_void_p),
                ("threads", c_int), ("convex", c_int), ("ceilings", c_void_p),
                ("complaint", c_char_p), ("team", c_void_p), ("share", c_void_p),
                ("has_jumps", c_int), ("concave", c_int), ("corners", POINTER(Corner)),
                ("corner_count", c_size_t)]


OnMessage = CFUNCTYPE(None, c_void_p, c_int, c_char_p)
OnProgress = CFUNCTYPE(c_int, c_void_p, POINTER(ProgressFields))
Create = CFUNCTYPE(c_int, POINTER(CostSetup), c_void_p)
Evaluate = CFUNCTYPE(c_int, c_void_p, c_void_p, POINTER(c_double), c_void_p)
EvaluateLinks = CFUNCTYPE(c_int, c_void_p, c_size_t, *[c_void_p] * 5)
EvaluateHessian = CFUNCTYPE(c_int, c_void_p, c_void_p, POINTER(HessianFields))


class CostFields(Structure):
    _fields_ = [("version", ctypes.c_uint32), ("convex", c_int), ("name", c_char_p),
                ("parameters", POINTER(Parameter)), ("user", c_void_p), ("create", Create),
                ("destroy", c_void_p), ("evaluate", Evaluate), ("evaluate_links", EvaluateLinks),
                ("outputs", c_void_p), ("report", c_void_p), ("traits", ctypes.c_uint32),
                ("hessian", EvaluateHessian)]


_TYPES: dict[str, Any] = {"p": c_void_p, "s": c_char_p, "z": c_size_t, "d": c_double, "i": c_int,
                          "-": None}

# What each function returns, and then what it takes.
_SIGNATURES = {
    "version": "s", "model_create": "p", "model_free": "-p", "model_error": "sp",
    "model_on_message": "-ppp", "model_on_progress": "-ppp",
    "model_set_setting": "ipss", "model_set_option": "ipss",
    "model_load_plugin": "ips", "model_add_cost": "ipp", "model_read": "ips", "model_write": "ips",
    "model_read_text": "ipss",
    "model_add_rows": "ipszpz", "model_set_rows": "ipszpz", "model_remove_rows": "ipspz",
    "model_rows": "zps", "model_column_name": "spsz", "model_values": "ipssp",
    "model_pack": "zppz", "result_pack": "zppz", "model_unpack": "ippzp",
    "check": "ipp", "solve_from": "ippp", "skim": "ipp", "verify": "ipsp", "design": "ipp",
    "diff": "ipssp", "traffic": "ipsp",
    "evaluate": "ipsp", "simulate": "ipsp", "erlang": "ipddddp", "erlang_carried": "ipddddp",
    "result_json": "sp", "result_rows": "zps", "result_table_name": "spz",
    "result_column_name": "spsz", "result_values": "ipssp",
    "result_write": "ips", "result_write_report": "ips", "result_free": "-p",
}


def _load() -> ctypes.CDLL:
    """Calls through a CDLL release the interpreter lock."""
    bundled = Path(__file__).with_name("libchainflow.so")
    path = os.environ.get("CHAINFLOW_LIBRARY") or (
        str(bundled) if bundled.exists() else "libchainflow.so.1")
    try:
        loaded = ctypes.CDLL(path)
        for name, letters in _SIGNATURES.items():
            function = getattr(loaded, "cf_" + name)
            function.restype, *arguments = (_TYPES[letter] for letter in letters)
            function.argtypes = arguments
    except (OSError, AttributeError) as error:
        raise ImportError(
            f"cannot load chainflow's library: {error}; install the package with pip, or set "
            "CHAINFLOW_LIBRARY to a libchainflow.so of the same version") from error
    return loaded


lib = _load()


def version() -> str:
    return str(lib.cf_version().decode())
