"""The structs of the headers in include/dcop/.

One that only the library makes may stop at the last field that is read here.
"""
from ctypes import (CFUNCTYPE, POINTER, Structure, c_bool, c_char, c_char_p, c_double, c_int,
                    c_int64, c_size_t, c_uint, c_uint64, c_void_p)
from typing import Any

FORBIDDEN_COST = 2**63 - 1
PLUGIN_INTERFACE = 4
GAUGE_TEXT_SIZE = 160
NO_LONGJMP = 1 << 7
INTEGER, REAL, SWITCH, CHOICE, TEXT = range(5)
MECHANISMS = {"als": 1, "aam": 2}


def fields(*groups: tuple[Any, str]) -> list[tuple[str, Any]]:
    """Each group is a type and the names of the fields that have it, as C declares them."""
    return [(name, kind) for kind, names in groups for name in names.split()]


class Error(Structure):
    _fields_ = fields((c_int, "fault"), (c_char * 1024, "message"))


class Settings(Structure):
    _fields_ = fields((c_void_p, "items"), (c_size_t, "count capacity"))


class Field(Structure):
    _fields_ = fields((c_char_p, "owner"), (c_size_t, "offset"), (c_int, "type"))


class Option(Structure):
    _fields_ = fields((c_char_p, "name"), (c_int, "type"), (c_char_p, "fallback"),
                      (c_double, "least most"), (c_char_p, "choices help"), (Field, "field"),
                      (c_void_p, "extra"))


class Point(Structure):
    _fields_ = fields((c_double, "x y z"))


class Layout(Structure):
    _fields_ = fields((c_int, "agent_count node_count"), (POINTER(c_char_p), "names"),
                      (POINTER(Point), "positions"), (c_double, "ms_per_metre"),
                      (c_void_p, "links"), (c_size_t, "link_count"), (c_double, "relay_range"))


class Warnings(Structure):
    _fields_ = fields((c_int, "count"), (c_char * 256 * 8, "texts"))


class Domain(Structure):
    _fields_ = fields((c_int, "size"), (POINTER(c_int64), "numbers"), (POINTER(c_char_p), "words"))


class Table(Structure):
    _fields_ = fields((c_int, "arity"), (POINTER(c_int), "sizes"), (c_bool, "sparse"),
                      (c_size_t, "count"), (POINTER(c_int64), "costs"),
                      (POINTER(c_int), "tuples"), (c_int64, "unlisted"))


class Constraint(Structure):
    _fields_ = fields((c_char_p, "name"), (c_int, "arity"), (POINTER(c_int), "scope"),
                      (POINTER(Table), "table"), (c_bool, "is_private"), (c_int, "owner"))


class Change(Structure):
    _fields_ = fields((c_int64, "time"), (c_int, "constraint"), (POINTER(Table), "table"))


class Variable(Structure):
    _fields_ = fields((c_char_p, "name"), (c_int, "agent"), (POINTER(Domain), "domain"),
                      (c_int, "neighbour_count constraint_count"), (POINTER(c_int), "neighbours"),
                      (POINTER(POINTER(Constraint)), "constraints"))


class Problem(Structure):
    _fields_ = fields((c_char_p, "name"), (c_int, "variable_count constraint_count"),
                      (POINTER(Variable), "variables"), (POINTER(Constraint), "constraints"),
                      (c_int64, "constant bound"), (c_bool, "maximise"), (c_int, "decimals"),
                      (Layout, "layout"), (c_int, "note_count"), (POINTER(c_char_p), "notes"),
                      (c_void_p, "moves"), (c_int, "change_count"), (POINTER(Change), "changes"),
                      (c_int64, "duration"))


class TreeNode(Structure):
    _fields_ = fields((c_int, "parent level child_count separator_size"),
                      (POINTER(c_int), "children separator"))


class Agent(Structure):
    _fields_ = fields((c_int, "id variable_count"), (POINTER(Variable), "variable"),
                      (POINTER(TreeNode), "node"))


class Message(Structure):
    _fields_ = fields((c_int, "from kind"), (c_void_p, "data"), (c_size_t, "size"))


MESSAGE_FORMAT = "iiPN"  # the same for the module struct


class Wire(Structure):
    _fields_ = fields((c_double, "header cell integer axis axis_value"), (c_bool, "packed real"))


class LocalOptimum(Structure):
    _fields_ = fields((c_int, "kind extent"))


class Setup(Structure):
    _fields_ = fields((POINTER(Problem), "problem"), (c_void_p, "nodes"),
                      (POINTER(Settings), "settings"), (c_double, "memory_limit"),
                      (c_void_p, "shared"), (c_bool, "timing_only"), (Wire, "wire"),
                      (c_bool, "lossy measured has_budget may_stall"),
                      (c_double, "budget_operations"), (LocalOptimum, "ends_at"),
                      (c_int64, "time_budget nclo_budget"), (c_bool, "broadcasts"),
                      (c_int, "publication_window"), (c_bool, "may_change"))


PrepareCallback = CFUNCTYPE(c_bool, POINTER(Setup), POINTER(Error))
StepCallback = CFUNCTYPE(None, c_void_p, c_void_p)
MessageCallback = CFUNCTYPE(None, c_void_p, c_void_p, c_void_p)
TimerCallback = CFUNCTYPE(None, c_void_p, c_void_p, c_int)
TickCallback = CFUNCTYPE(None)
ForkCallback = CFUNCTYPE(c_int, use_errno=True)


class Algorithm(Structure):
    _fields_ = fields((c_char_p, "name summary citation"), (POINTER(Option), "options"),
                      (c_uint, "traits"), (c_size_t, "state_size"), (PrepareCallback, "prepare"),
                      (StepCallback, "start"), (MessageCallback, "message"),
                      (StepCallback, "drained"), (TimerCallback, "timer"), (c_int, "revision"),
                      (c_char_p, "kinds"), (StepCallback, "link_free"),
                      (MessageCallback, "changed"))


class PluginEntry(Structure):
    _fields_ = fields((c_int, "interface"), (POINTER(Algorithm), "algorithm"))


class Request(Structure):
    _fields_ = fields((c_char_p, "algorithm tree network"), (c_void_p, "plugin"),
                      (POINTER(Settings), "settings"), (c_uint64, "seed"),
                      (c_double, "memory_limit time_limit"), (c_bool, "live keep_trace"),
                      (c_void_p, "log"), (ForkCallback, "fork"), (c_char_p, "plugin_file"),
                      (c_void_p, "gauge"))
