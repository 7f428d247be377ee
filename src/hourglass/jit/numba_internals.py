"""Compiling inner functions sooner than numba does. This is not in numba's documentation.

numba optimises each function fully and makes machine code of it. An inner function is only ever
linked into its callers, where both are done again, and the sweep is eight calls deep. Here it is
only tidied, so that the rest is done once, in the entry point.
"""

from collections.abc import Callable
from typing import Any

import llvmlite.binding as llvm
import numba
from numba.core.codegen import JITCodeLibrary
from numba.core.compiler import Compiler
from numba.core.types import unliteral


class InnerLibrary(JITCodeLibrary):
    def _optimize_functions(self, module: Any) -> None:
        module.data_layout = self.codegen._data_layout

    def _optimize_final_module(self) -> None:
        """Untidied code would grow with each inlining, and cost the entry point more than this."""
        passes = llvm.create_new_module_pass_manager()
        passes.add_always_inliner_pass()
        passes.add_global_dead_code_eliminate_pass()
        passes.add_sroa_pass()
        passes.add_instruction_combine_pass()
        passes.add_simplify_cfg_pass()
        options = llvm.create_pipeline_tuning_options(speed_level=1)
        passes.run(self._final_module, llvm.create_pass_builder(self.codegen._tm, options))

    def _finalize_final_module(self) -> None:
        """Callers link the copy that is taken first. Only the variables get an address here."""
        self._finalized = True
        copy = self._get_module_for_linking()
        assert copy is not self._final_module
        for function in self._final_module.functions:
            if not function.is_declaration:
                function.linkage = llvm.Linkage.available_externally
        super()._finalize_final_module()


class InnerCompiler(Compiler):
    def compile_extra(self, function: Any) -> Any:
        self.state.library = InnerLibrary(self.state.targetctx.codegen(), function.__qualname__)
        return super().compile_extra(function)


def tidied_only(function: Callable[..., Any], options: dict[str, Any]) -> Any:
    """Take the options of `numba.njit`."""
    dispatcher: Any = numba.njit(pipeline_class=InnerCompiler, **options)(function)
    template_for = dispatcher.get_call_template

    def without_constants(types: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
        """Otherwise each constant that a caller passes is a type, with a compilation of its own."""
        return template_for(tuple(map(unliteral, types)), keywords)

    dispatcher.get_call_template = without_constants
    return dispatcher
