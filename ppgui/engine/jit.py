"""IR to machine code in this process."""

import ctypes
import os
import sys
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

from ppgui.model.scalars import TRANSCENDENTAL

LIBRARY_FUNCTIONS = (*TRANSCENDENTAL, "pow", "atan2")
_LOCK = threading.RLock()


class CompilingRefused(RuntimeError):
    """This machine does not let a program make machine code as it runs."""


@cache
def _llvm() -> Any:
    import llvmlite.binding as llvm

    llvm.check_jit_execution()
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    library = ctypes.CDLL({"win32": "ucrtbase", "darwin": "libSystem.dylib"}.get(sys.platform, "libm.so.6"))
    # LLVM calls `floor` itself on processors that have no instruction for it.
    for name in (*LIBRARY_FUNCTIONS, "floor"):
        llvm.add_symbol(name, ctypes.cast(getattr(library, name), ctypes.c_void_p).value)
    if sys.platform == "win32" and (probe := getattr(ctypes.CDLL("ntdll"), "__chkstk", None)):
        # A function with more than a page of stack calls this first.
        llvm.add_symbol("__chkstk", ctypes.cast(probe, ctypes.c_void_p).value)
    return llvm


def _host_machine(llvm: Any) -> Any:
    try:
        features = llvm.get_host_cpu_features().flatten()
    except RuntimeError:  # on some systems LLVM can only name the processor
        features = ""
    target = llvm.Target.from_default_triple()
    return target.create_target_machine(cpu=llvm.get_host_cpu_name(), features=features, opt=1, jit=True)


def refusal() -> str | None:
    """Why machine code cannot be made here, or None if it can."""
    if os.environ.get("PPGUI_ENGINE") == "scipy":
        return "PPGUI_ENGINE is set to scipy"
    try:
        with _LOCK:
            _llvm()
    except (OSError, ImportError, RuntimeError, AttributeError) as error:
        return str(error).strip().split("\n")[0] or type(error).__name__
    return None


class MachineCode:
    """A compiled function. Its memory is freed with this object."""

    def __init__(self, source: str, name: str) -> None:
        with _LOCK:
            llvm = _llvm()
            machine = _host_machine(llvm)
            # LLVM never frees a context's constants, so each function has its own context.
            self._context = llvm.create_context()
            module = llvm.parse_assembly(source, self._context)
            module.data_layout = str(machine.target_data)
            module.verify()
            passes = llvm.create_new_module_pass_manager()
            passes.add_sroa_pass()
            passes.add_simplify_cfg_pass()
            passes.run(module, llvm.create_pass_builder(machine, llvm.create_pipeline_tuning_options()))
            self._engine = llvm.create_mcjit_compiler(module, machine)
            self._engine.finalize_object()
            self.address: int = self._engine.get_function_address(name)
        if not self.address:
            raise CompilingRefused("the compiled code could not be loaded")

    def __call__(self, *addresses: int) -> None:
        """Run it. ctypes releases the GIL meanwhile."""
        self.function(len(addresses))(*addresses)

    def function(self, arguments: int) -> Callable[..., None]:
        """Valid only while this object lives."""
        return ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * arguments)(self.address)

    def __del__(self, is_finalizing: Callable[[], bool] = sys.is_finalizing) -> None:
        # The engine owns the module, which must go before its context.
        if hasattr(self, "_engine") and not is_finalizing():
            self._engine.close()
