"""The command `mutmut`, taught which of the solver's functions to change."""

import libcst
from mutmut.__main__ import cli
from mutmut.mutation.file_mutation import MutationVisitor

# These only ever give a "yes", and the simulated agent confirms each.
CONFIRMED = ("path_and_fence", "fence", "_fence")
skips = MutationVisitor._skip_node_and_children


def skips_but_not_kernels(visitor, node):
    """mutmut passes over every function with a decorator, and so over each kernel."""
    if isinstance(node, libcst.FunctionDef):
        if node.name.value in CONFIRMED and node.params.params[0].name.value != "self":
            return True
        if [libcst.Module([]).code_for_node(one.decorator) for one in node.decorators] == ["compilable"]:
            return False
    return skips(visitor, node)


if __name__ == "__main__":
    MutationVisitor._skip_node_and_children = skips_but_not_kernels
    cli()
