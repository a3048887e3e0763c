"""The library, and the ctypes declarations of what the package uses from include/pdwg.

tests/python/test_declarations.py compares every line of them with the headers.
"""
import ctypes
import os
from ctypes import CFUNCTYPE, POINTER, Structure, c_char_p, c_double, c_int, c_int32, c_int64
from ctypes import c_size_t, c_uint, c_void_p
from pathlib import Path
from typing import Any

import numpy as np

SONAME = "libpdwg.so.1"
ALL_TAGS = -2**31

# Each enum maps the words that Python uses to its values. PDWG_BOX_CUBES is ENUMS["BOX"]["cubes"].
ENUMS = {
    "BOX": {"simplices": 0, "cubes": 1},
    "CONTINUITY": {"c0": 0, "discontinuous": 1},
    "GRADIENT": {"full": 0, "normal": 1},
    "STABILISER": {"integral": 0, "nodal": 1},
    "TERM": {"a": 0, "b": 1, "c": 2, "f": 3, "g": 4},
    "FORM": {"automatic": 0, "cholesky": 1, "saddle-point": 2, "multigrid": 3},
    "PRECISION": {"automatic": 0, "double": 1, "single": 2},
    "NORM": {"L2": 0, "H1": 1, "H2": 2},
    "GIVES": {"d_hessian": 1, "d_gradient": 2, "d_value": 4},
    "SCHEME": {"bdf2": 0, "euler": 1},
    "SAFEGUARD": {"layers": 1, "corners": 2, "check": 4, "all": 7},
    "TARGET": {"box": 0, "ellipsoid": 1, "level_set": 2},
    "READ": {"periodic": 1, "curved": 2},
    "EVENT": {"warning": 0, "progress": 1},
    "": {"value": 0, "gradient": 1, "weak_hessian": 2},
}


class Sized(Structure):
    """A struct that the caller allocates, and that begins with its size."""

    def __init__(self) -> None:
        super().__init__(ctypes.sizeof(self))


def members(kind: Any, names: str) -> list[tuple[str, Any]]:
    return [(name, kind) for name in names.split()]


# Pointers in structs are plain addresses, which NumPy wraps fastest.
class pdwg_points(Structure):
    _fields_ = (members(c_int, "dimension count")
                + members(c_void_p, "x cell region boundary value gradient hessian normal")
                + members(c_double, "time"))


class pdwg_derivatives(Structure):
    _fields_ = members(c_void_p, "value d_hessian d_gradient d_value")


class pdwg_oblique_terms(Structure):
    _fields_ = members(c_void_p, "beta sigma g")


class pdwg_event(Structure):
    _fields_ = [("kind", c_int), ("text", c_char_p), ("fraction", c_double)]


class pdwg_cell_info(Sized):
    _fields_ = (members(c_size_t, "size") + members(c_int, "region vertex_count face_count parent")
                + members(POINTER(c_int32), "vertices faces")
                + members(c_double, "measure diameter") + members(c_double * 3, "centroid"))


class pdwg_face_info(Sized):
    _fields_ = (members(c_size_t, "size") + members(c_int, "boundary vertex_count")
                + members(c_int32 * 2, "cells") + members(POINTER(c_int32), "vertices")
                + members(c_double, "measure") + members(c_double * 3, "normal centroid")
                + members(c_int, "twin"))


class pdwg_space_info(Sized):
    _fields_ = (members(c_size_t, "size")
                + members(c_int, "degree multiplier_degree continuity gradient stabiliser")
                + members(c_int, "multipliers_per_cell coefficient_count multiplier_count"))


class pdwg_statistics(Sized):
    _fields_ = (members(c_size_t, "size") + members(c_int64, "unknowns backend_unknowns")
                + members(c_double, "cordes_epsilon residual")
                + members(c_int, "passes form precision analyses factorisations")
                + members(c_double, "flops seconds_setup seconds_assembly seconds_factor")
                + members(c_double, "seconds_solve suspected_error"))


class pdwg_newton_report(Sized):
    _fields_ = (members(c_size_t, "size") + members(c_int, "steps corrections")
                + members(c_double, "residual damping"))


class pdwg_evolution_report(Structure):
    _fields_ = members(c_int, "step solves") + members(c_double, "time")


pdwg_field = CFUNCTYPE(c_int, c_void_p, POINTER(pdwg_points), c_void_p)
pdwg_operator = CFUNCTYPE(c_int, c_void_p, POINTER(pdwg_points), POINTER(pdwg_derivatives))
pdwg_oblique = CFUNCTYPE(c_int, c_void_p, POINTER(pdwg_points), POINTER(pdwg_oblique_terms))
pdwg_monitor = CFUNCTYPE(c_int, c_void_p, POINTER(pdwg_event))
pdwg_newton_monitor = CFUNCTYPE(c_int, c_void_p, POINTER(pdwg_newton_report))
pdwg_evolution_monitor = CFUNCTYPE(c_int, c_void_p, POINTER(pdwg_evolution_report))


class pdwg_target(Sized):
    _fields_ = (members(c_size_t, "size") + members(c_int, "dimension shape")
                + members(c_double * 3, "centre radii")
                + [("level_set", pdwg_field), ("level_set_context", c_void_p),
                   ("density", pdwg_field), ("density_context", c_void_p)])


def array_of(dtype: type) -> Any:
    """The argument type of a contiguous array, or of None for NULL."""
    class Array:
        element: Any = np.dtype(dtype)

        @classmethod
        def from_param(cls, array: Any) -> Any:
            if array is None:
                return None
            if array.dtype != cls.element or not array.flags.c_contiguous:
                raise TypeError(f"expected a contiguous array of {cls.element}")
            return array.ctypes

    return Array


doubles, ints, flags = array_of(np.float64), array_of(np.int32), array_of(np.uint8)
handle = context = c_void_p
new_handle = POINTER(c_void_p)
double_out = POINTER(c_double)
status = c_int

# The result and the arguments of each function, without its prefix pdwg_.
FUNCTIONS: dict[str, list[Any]] = {
    "version": [c_char_p],
    "error_message": [c_char_p],
    "monitor_set": [None, pdwg_monitor, context],
    "monitor_get": [None, POINTER(pdwg_monitor), POINTER(context)],

    "mesh_create": [status, c_int, c_int, doubles, c_int, ints, ints, new_handle],
    "mesh_create_box": [status, c_int, doubles, ints, c_int, new_handle],
    "mesh_read_with": [status, c_char_p, c_char_p, c_uint, new_handle],
    "mesh_write": [status, handle, c_char_p],
    "mesh_destroy": [None, handle],
    "mesh_set_regions": [status, handle, ints],
    "mesh_set_boundaries": [status, handle, ints],
    "mesh_set_region_name": [status, handle, c_int, c_char_p],
    "mesh_set_boundary_name": [status, handle, c_int, c_char_p],
    "mesh_set_periodic": [status, handle, c_int, c_int, doubles],
    "mesh_set_level_set": [status, handle, c_int, pdwg_field, context],
    "mesh_set_projection": [status, handle, c_int, pdwg_field, context],
    "mesh_region_name": [c_char_p, handle, c_int],
    "mesh_boundary_name": [c_char_p, handle, c_int],
    "mesh_dimension": [c_int, handle],
    "mesh_vertex_count": [c_int, handle],
    "mesh_face_count": [c_int, handle],
    "mesh_cell_count": [c_int, handle],
    "mesh_measure": [c_double, handle],
    "mesh_vertices": [c_void_p, handle],
    "mesh_get_cell": [status, handle, c_int, POINTER(pdwg_cell_info)],
    "mesh_get_face": [status, handle, c_int, POINTER(pdwg_face_info)],
    "mesh_locate": [status, handle, c_int, doubles, ints],
    "mesh_mark": [status, handle, doubles, c_double, flags],
    "mesh_refine": [status, handle, new_handle],
    "mesh_refine_marked": [status, handle, flags, new_handle],

    "space_create": [status, handle, c_int, new_handle],
    "space_destroy": [None, handle],
    "space_set_continuity": [status, handle, c_int],
    "space_set_gradient": [status, handle, c_int],
    "space_set_stabiliser": [status, handle, c_int],
    "space_set_multiplier_degree": [status, handle, c_int],
    "space_set_quadrature": [status, handle, c_int],
    "space_get_info": [status, handle, POINTER(pdwg_space_info)],

    "function_create": [status, handle, new_handle],
    "function_destroy": [None, handle],
    "function_space": [handle, handle],
    "function_copy": [status, handle, handle],
    "function_axpy": [status, handle, c_double, handle],
    "function_scale": [status, handle, c_double],
    "function_get_coefficients": [status, handle, c_int, doubles],
    "function_set_coefficients": [status, handle, c_int, doubles],
    "function_get_constant": [status, handle, double_out],
    "function_project": [status, handle, pdwg_field, pdwg_field, context],
    "function_transfer": [status, handle, handle],
    "function_evaluate": [status, handle, c_int, c_int, doubles, ints, doubles],
    "function_norm": [status, handle, c_int, double_out],
    "function_error": [status, handle, c_int, pdwg_field, context, double_out],
    "function_range": [status, handle, double_out, double_out],
    "function_integrate": [status, handle, pdwg_field, context, double_out],
    "function_relative_estimate": [status, handle, handle, doubles, double_out, double_out],
    "function_best_control": [status, handle, handle, c_int, doubles, ints, ints],
    "function_write": [status, handle, doubles, c_char_p],

    "coefficients_create": [status, new_handle],
    "coefficients_destroy": [None, handle],
    "coefficients_set_field": [status, handle, c_int, pdwg_field, context],
    "coefficients_set_constant": [status, handle, c_int, c_int, doubles],
    "coefficients_set_dirichlet": [status, handle, c_int],
    "coefficients_set_open": [status, handle, c_int],
    "coefficients_set_neumann": [status, handle, c_int, pdwg_field, context],
    "coefficients_set_oblique": [status, handle, c_int, pdwg_oblique, context],
    "coefficients_set_boundary_operator": [status, handle, c_int, pdwg_operator, c_uint, context],
    "coefficients_set_transport": [status, handle, POINTER(pdwg_target)],
    "coefficients_set_operator": [status, handle, pdwg_operator, c_uint, context],
    "coefficients_set_monge_ampere": [status, handle],
    "coefficients_set_pucci": [status, handle, c_double, c_double],
    "coefficients_set_bellman": [status, handle, c_int, POINTER(handle)],
    "coefficients_set_bellman_minimum": [status, handle, c_int, POINTER(handle)],

    "solver_create": [status, handle, new_handle],
    "solver_destroy": [None, handle],
    "solver_set_form": [status, handle, c_int],
    "solver_set_precision": [status, handle, c_int],
    "solver_set_threads": [status, handle, c_int],
    "solver_set_tolerance": [status, handle, c_double],
    "solver_disable_safeguards": [status, handle, c_uint],
    "solver_assemble": [status, handle, handle],
    "solver_solve": [status, handle, handle],
    "solver_get_statistics": [status, handle, POINTER(pdwg_statistics)],

    "newton_create": [status, handle, new_handle],
    "newton_destroy": [None, handle],
    "newton_set_tolerance": [status, handle, c_double],
    "newton_set_step_limit": [status, handle, c_int],
    "newton_set_monitor": [status, handle, pdwg_newton_monitor, context],
    "newton_solve": [status, handle, handle, handle],
    "newton_get_report": [status, handle, POINTER(pdwg_newton_report)],

    "adjoint_create": [status, handle, handle, handle, pdwg_field, context, new_handle],
    "adjoint_destroy": [None, handle],
    "adjoint_density": [status, handle, new_handle],
    "adjoint_derivative": [status, handle, c_int, pdwg_field, context, doubles, double_out],

    "evolution_create": [status, handle, new_handle],
    "evolution_destroy": [None, handle],
    "evolution_newton": [handle, handle],
    "evolution_set_scheme": [status, handle, c_int],
    "evolution_set_monitor": [status, handle, pdwg_evolution_monitor, context],
    "evolution_advance": [status, handle, handle, c_double, c_double, c_int, handle],
}


def load() -> dict[str, Any]:
    """Opens $PDWG_LIBRARY, or else the wheel's own library, or else the system's."""
    own = Path(__file__).with_name(SONAME)
    path = os.environ.get("PDWG_LIBRARY") or (str(own) if own.exists() else SONAME)
    try:
        library = ctypes.CDLL(path)
        functions = {name: library["pdwg_" + name] for name in FUNCTIONS}
    except OSError as error:
        raise ImportError(f"pdwg cannot load {path}: {error}. `make setup` in libpdwg's source "
                          "installs the libraries that it needs") from None
    except AttributeError as error:
        raise ImportError(f"{path} is older than this package: {error}") from None
    for name, function in functions.items():
        function.restype, *function.argtypes = FUNCTIONS[name]
    return functions


functions = load()
