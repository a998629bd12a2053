"""The `pathfence` command: the options of each command, and one call into `reduction/commands/`.

A command imports its module only when it runs, since start-up is most of the time that a small file takes to verify.
"""

from typing import Any

import click

from reduction.solver.goal import METHODS
from reduction.terminal import options
from reduction.terminal.console import Console
from reduction.terminal.exit_codes import Commands
from reduction.terminal.options import NUMBER, PATH, POSITIVE, example
from reduction.version import VERSION


@click.group(
    cls=Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog=example("pathfence examples", "pathfence verify examples/figure2.cnf"),
)
@click.version_option(VERSION, prog_name="pathfence")
def main() -> None:
    """Test a hardness proof: the reduction from 3-SAT to MCC (Albers and Kraft, 2017).

    MCC, motivating cost configuration, asks whether penalties on a graph of tasks can get an agent who puts things off
    to the end. A gadget turns a formula into such a graph. Pathfence builds it, searches its paths for such
    penalties, and checks the outcome against the SAT solver PySAT.

    New here? Run `pathfence examples`, and read docs/README.md.

    Numbers are exact: write 1/5, 0.2 or 2e-1. An input of - is standard input. Exit codes: 0 done, 1 refuted or
    rejected, 2 bad input, 3 undecided, 130 interrupted.
    """


def command(*examples: str) -> options.Decorator:
    """Declare a command that gets the console, and whose help ends with these examples."""
    return options.together(main.command(epilog=example(*examples)), click.pass_obj)


@command(
    "pathfence verify examples/contradiction.cnf --method enumerate --trace",
    "pathfence verify examples/figure2.cnf examples/pigeons.cnf --optimum",
)
@click.argument("inputs", type=PATH, nargs=-1, required=True, metavar="FILE...")
@options.gadget()
@options.checks
@click.option("--optimum", is_flag=True, help="Also find each formula's exact ratio.")
@click.option("--explain", is_flag=True, help="Also find the clauses that make a formula unsatisfiable.")
@options.trace
@click.option("--certificates", type=PATH, metavar="DIR", help="Write each graph and its certificate here.")
@options.together(options.reading, options.workers, options.log, options.timeout, options.as_json, options.csv_table)
@options.overwrite
def verify(console: Console, /, **given: Any) -> None:
    """Check the reduction on CNF files, against PySAT.

    Builds each formula's MCC graph, searches it for penalties that motivate the agent, and holds the outcome against
    what PySAT says of the formula. A folder stands for the CNF files in it.

    The check equivalence says that penalties work for the reward 1/β exactly if the formula is satisfiable. If it is,
    witness, backward and forward test penalties and assignments. If not, gap says that a higher reward fails too.

    The method enumerate is the paper's search, pruned by our look-ahead. It runs PathAndFence on the graph's paths from
    their ends backward, and drops all paths with an ending that must fail. It uses no SAT solver, so the cross-check
    is independent. It is for up to some 100 variables.

    The default, learn, goes much further. It finds sets of nodes that no motivating path holds, and a SAT solver picks
    paths that avoid them, for PathAndFence to try. The certificate for a no always comes from learn.
    """
    from reduction.commands.verify.command import run

    run(console, **given)


@command("pathfence prove --gadget ladder")
@options.together(options.gadget(many_betas=True), options.force, options.ratio)
@click.option("--sweep", is_flag=True, help="At each multiple of 1/20 for β where the gadget makes a claim.")
@click.option("--plot", type=PATH, metavar="OUT", help="Plot the proved ratios over β, as .svg, .png or .pdf.")
@click.option("--all-parameters", is_flag=True, help="For every β and ε in the gadget's range, by z3.")
@click.option("--export", type=PATH, metavar="DIR", help="Write a folder for Coq to check, or z3's questions.")
@options.together(options.timeout, options.as_json)
@options.overwrite
def prove(console: Console, /, **given: Any) -> None:
    """Prove a gadget right for every formula."""
    from reduction.commands.prove.command import run

    run(console, **given)


@command("pathfence tune --gadget examples/my_route.py:Mine -o tuned.py")
@options.gadget(many_betas=True)
@click.option("-o", "--output", type=PATH, metavar="FILE.py", help="Write the best costs here, as the class Tuned.")
@options.together(options.timeout, options.as_json)
@options.overwrite
def tune(console: Console, /, **given: Any) -> None:
    """Find the best costs for a gadget's route.

    It keeps the stops and shortcuts, and searches at each β for 45 seconds, or as long as --timeout says. If it finds
    no costs, it says why. It needs the extra z3.
    """
    from reduction.commands.tune import run

    run(console, **given)


@command("pathfence reduce examples/figure2.cnf -o gadget.graphml --scramble 7")
@click.argument("file", type=PATH)
@click.option("-o", "--output", type=PATH, metavar="OUT", help="A .json, .graphml, .csv, .mps, .lp or .smt2 file.")
@options.gadget()
@click.option("--reward", type=NUMBER, help="The reward to state, instead of 1/β.")
@click.option("--scramble", type=int, metavar="SEED", help="Rename and shuffle the nodes.")
@options.decide
@options.reading
@options.overwrite
def reduce(console: Console, /, **given: Any) -> None:
    """Write a formula's MCC graph to a file.

    Without -o it prints JSON. The formats mps and lp are models for MILP solvers, and smt2 is for SMT solvers. With
    --reward such a model decides that reward, and without it the model minimises.
    """
    from reduction.commands.reduce import run

    run(console, **given)


@command("pathfence solve examples/figure3.json --optimum")
@click.argument("inputs", type=PATH, nargs=-1, required=True, metavar="GRAPH...")
@options.together(options.reward, options.beta, options.graph)
@click.option("--optimum", is_flag=True, help="Find the least reward; the default if there is no reward.")
@click.option("--explain", is_flag=True, help="Say which step sets the least reward, and why it is so dear.")
@options.trace
@click.option("--path", metavar="A,B,C", callback=options.node_list, help="Fence this path, node by node.")
@click.option(
    "--method",
    type=click.Choice(METHODS),
    default="learn",
    help="enumerate is the paper's exact search with PathAndFence, pruned by our look-ahead. learn, the default, is "
    "exact too and goes further: a SAT solver picks its paths. approx and lenient come within 2 and 1.91 times the "
    "least reward. prohibit removes edges.",
)
@options.max_states
@click.option("--certificate", type=PATH, metavar="FILE", help="Write evidence for one graph's answer to this file.")
@click.option("--certificates", type=PATH, metavar="DIR", help="Write evidence for each graph's answer here.")
@options.together(options.workers, options.timeout, options.as_json, options.csv_table)
@options.overwrite
def solve(console: Console, /, **given: Any) -> None:
    """Find penalties that get her to the target.

    Several graphs, or a folder of them, give a row each.
    """
    from reduction.commands.solve.command import run

    run(console, **given)


@command("pathfence compare examples/thesis.csv --beta 1/2 --beta 1/3")
@click.argument("file", type=PATH, metavar="GRAPH")
@click.option("--beta", "betas", type=NUMBER, multiple=True, help="Present bias, overriding the file. May be repeated.")
@options.together(options.graph, options.max_states, options.timeout, options.as_json)
def compare(console: Console, /, **given: Any) -> None:
    """Compare penalties with removing edges, and with no help."""
    from reduction.commands.compare import run

    run(console, **given)


@command("pathfence walk examples/alice.json --reward 5")
@click.argument("file", type=PATH, metavar="GRAPH")
@click.option("--penalties", type=PATH, metavar="FILE", help="The output of `solve --json`.")
@options.together(options.reward, options.beta, options.graph, options.as_json)
def walk(console: Console, /, **given: Any) -> None:
    """Show what she plans, and where she gives up."""
    from reduction.commands.walk import run

    run(console, **given)


@command(
    "pathfence solve examples/figure3.json --reward 5 --certificates evidence",
    "pathfence check examples/figure3.json evidence/figure3.certificate.json",
)
@click.argument("file", type=PATH, metavar="GRAPH CERTIFICATE | FOLDER")
@click.argument("certificate", type=PATH, required=False, metavar="")
@click.option("--reward", type=NUMBER, help="The claim must also settle the question at this reward.")
@click.option("--export", type=PATH, metavar="DIR", help="Write paths.cnf and paths.drup, for an outside DRAT checker.")
@options.together(options.beta, options.graph, options.timeout, options.as_json)
@options.overwrite
def check(console: Console, /, **given: Any) -> None:
    """Check a certificate, without any search.

    A FOLDER stands for all that `verify --certificates` or `solve --certificates` has written there.
    """
    from reduction.commands.check import run

    run(console, **given)


@command("pathfence campaign", "pathfence campaign --random 50 --seed 0 --beta 1/5 --beta 1/2")
@click.option(
    "--exhaustive", type=POSITIVE, nargs=2, metavar="VARIABLES CLAUSES", help="Every formula up to this size."
)
@click.option("--random", type=POSITIVE, metavar="N", help="This many random 3-CNF formulas.")
@click.option("--variables", type=POSITIVE, metavar="M", help="Variables in each random formula (8).")
@options.random_formulas
@click.option("--strict/--no-strict", default=True, help="Also try other β and ε that the gadget claims (the default).")
@click.option("--faults", is_flag=True, help="Plant faults in the gadget, and see that each is caught.")
@options.together(options.gadget(many_betas=True), options.checks, options.workers, options.log)
@options.together(options.timeout, options.as_json)
@options.overwrite
def campaign(console: Console, /, **given: Any) -> None:
    """Verify many generated formulas, and shrink a failure.

    By default it takes the standard formulas. They cover each width, order and sign of a clause, repeats, tautologies
    and large numbers, and are the same on every run. It adds two large formulas, and then tries a few at other β and ε
    that the gadget claims. From pytest, pathfence.assert_reduction(gadget) does the same.
    """
    from reduction.commands.campaign.command import run

    run(console, **given)


@command("pathfence gap --beta 1/5", "pathfence gap examples/pigeons.cnf examples/figure2.cnf --over epsilon")
@click.argument("inputs", type=PATH, nargs=-1, metavar="[FILE]...")
@options.gadget(many_betas=True, many_epsilons=True)
@click.option(
    "--over", type=click.Choice(["beta", "epsilon"]), help="Vary β (the default), or ε up to the gadget's bound."
)
@options.together(options.method, options.jobs)
@click.option("--plot", type=PATH, metavar="OUT", help="Plot the ratios as .svg, .png or .pdf.")
@options.together(options.reading, options.timeout, options.as_json, options.csv_table, options.overwrite)
def gap(console: Console, /, **given: Any) -> None:
    """Measure the true ratio, beside the gadget's claim.

    The ratio says how many times more reward an unsatisfiable formula needs than a satisfiable one. It falls as ε
    grows, and at the bound on ε it meets the paper's claim, 1.08192. Without files, the standard formulas are measured.
    """
    from reduction.commands.gap.command import run

    run(console, **given)


@command(
    "pathfence generate examples/figure2.cnf examples/pigeons.cnf -o graphs",
    "pathfence generate --variables 10,20 --status half --count 4 --format json,mps -o instances",
)
@click.argument("inputs", type=PATH, nargs=-1, metavar="[FILE]...")
@click.option("--variables", metavar="M[,M...]", callback=options.sizes, help="Draw formulas with so many variables.")
@click.option(
    "--family",
    type=click.Choice(["random", "parity"]),
    default="random",
    help="random 3-CNF (the default), or parity equations, which are hard for SAT solvers.",
)
@options.random_formulas
@click.option(
    "--status",
    type=click.Choice(["sat", "unsat", "any", "half"]),
    default="any",
    help="Which formulas to keep (any). With half, as many are satisfiable as not.",
)
@click.option("--count", type=POSITIVE, metavar="N", help="How many to draw of each size (1).")
@click.option(
    "--format", default="json", metavar="F[,F...]", help="One or more of json, graphml, csv, mps, lp and smt2 (json)."
)
@options.decide
@click.option("-o", "--output", required=True, type=PATH, metavar="DIR", help="The folder to hand out.")
@click.option("--answers", type=PATH, metavar="DIR", help="The folder for the answers, to keep private (DIR-key).")
@options.together(options.gadget(), options.reading, options.timeout, options.as_json)
def generate(console: Console, /, **given: Any) -> None:
    """Write scrambled graphs whose answer is known.

    It makes one from each of your CNF files, or from formulas that it draws. A folder stands for the CNF files in it.
    The formats mps and lp are decision models, unless you give --minimize.
    """
    from reduction.commands.generate.command import run

    run(console, **given)


@command(
    "pathfence generate --variables 20 --count 3 -o trial",
    "pathfence solve trial --certificates evidence --json > answers.jsonl",
    "pathfence score trial-key/manifest.jsonl answers.jsonl",
)
@click.argument("manifest", type=PATH)
@click.argument("answers", type=PATH, nargs=-1, required=True)
@click.option("--graphs", type=PATH, metavar="DIR", help="Where the graphs are, if they have been moved.")
@click.option("--gadget", help="Your own gadget, if it built the instances, so that they can be rebuilt.")
@options.together(options.timeout, options.as_json, options.csv_table)
@options.overwrite
def score(console: Console, /, **given: Any) -> None:
    """Score a solver's answers, and check its evidence.

    ANSWERS is a folder with a file for each instance: what an SMT solver printed, a MILP solver's solution, or a line
    such as `status: yes`. Or it is a file with one JSON object to a line, with "file" and any of "motivating", "path",
    "penalties" and "certificate". An answer is right if it agrees with the manifest, and verified if its evidence also
    proves that.

    With the ANSWERS of several solvers, it compares them.
    """
    from reduction.commands.score.command import run

    run(console, **given)


@command("pathfence draw examples/alice.json -o alice.html")
@click.argument("file", type=PATH, metavar="[INPUT]", required=False)
@click.option(
    "-o",
    "--output",
    required=True,
    type=PATH,
    metavar="OUT",
    help="A .html page to step through, or a .tex, .dot, .svg, .png or .pdf file.",
)
@click.option("--walk", is_flag=True, help="Add her unaided walk, and where she gives up.")
@click.option("--penalties", type=PATH, metavar="FILE", help="Add her walk under these, the output of `solve --json`.")
@click.option(
    "--solve", is_flag=True, help="Add penalties that suffice for the reward, or else the best, and her path."
)
@click.option("--method", type=click.Choice(METHODS), help="Add what this method of `solve` finds instead.")
@click.option("--force", is_flag=True, help="Accept an ε outside the gadget's range, and a graph too large to read.")
@options.together(options.gadget(), options.reward, options.graph, options.timeout)
@options.overwrite
def draw(console: Console, /, **given: Any) -> None:
    """Draw any graph, a formula's, or with no INPUT a gadget's route."""
    from reduction.commands.draw.command import run

    run(console, **given)


@command("pathfence examples")
@click.argument("folder", type=PATH, default=".", metavar="[DIR]")
def examples(console: Console, /, **given: Any) -> None:
    """Write out the example files and the docs.

    They go into the folders examples/ and docs/ in DIR, by default the present folder. No file is replaced.
    """
    from reduction.commands.examples import run

    run(console, **given)


@command("pathfence paper")
@options.as_json
def paper(console: Console) -> None:
    """Recompute the paper's examples and theorems."""
    from reduction.commands.paper import run

    run(console)


@command("pathfence compile")
def compile(console: Console) -> None:
    """Compile the code for large graphs now, and not on first use.

    It takes about a quarter of a minute, and needs the extra fast.
    """
    from reduction.commands.compile import run

    run(console)


if __name__ == "__main__":
    main(prog_name="pathfence")
