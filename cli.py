"""The `pathfence` command: options in, one library call, a report out.

Commands import what only they need, since start-up is most of the time that a small file takes to verify.
"""

from contextlib import closing
from typing import Any

import click

from reduction.analysis import solve as solving
from reduction.formats import evidence_files as evidence
from reduction.formats import graph_files as graphs
from reduction.formats.file_access import check_output, read_formula
from reduction.formats.graph_rules import GraphOptions
from reduction.gadgets.configured import configure
from reduction.runtime.dispatch import Placement
from reduction.runtime.errors import Undecided
from reduction.runtime.time_limit import grace_period, time_limit
from reduction.solver.prohibition import MAX_STATES
from reduction.terminal import command_files as narrated
from reduction.terminal import options, verify_text
from reduction.terminal.console import Console
from reduction.terminal.exit_codes import Commands, finish
from reduction.terminal.options import NUMBER, POSITIVE, example
from reduction.trials import verify_many_files as batch
from reduction.trials.verdicts import Settings


@click.group(
    cls=Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog=example("pathfence verify examples/figure2.cnf"),
)
@click.version_option(package_name="pathfence", prog_name="pathfence")
def main() -> None:
    """Test the reduction from 3-SAT to penalties for a present-biased agent (Albers and Kraft, 2017).

    Numbers are exact: write 1/5, 0.2 or 2e-1. An input of - is standard input. Exit codes: 0 done, 1 refuted or
    rejected, 2 bad input, 3 undecided, 130 interrupted.
    """


@main.command(epilog=example("pathfence verify examples/figure2.cnf examples/pigeons.cnf --optimum"))
@click.argument("inputs", nargs=-1, required=True, metavar="FILE...")
@options.gadget()
@options.checks
@click.option("--optimum", is_flag=True, help="Also find each formula's exact ratio.")
@click.option("--certificates", metavar="DIR", help="Write each graph and its certificate here.")
@options.together(options.reading, options.workers, options.timeout, options.as_json)
@click.pass_obj
def verify(console: Console, /, inputs: tuple[str, ...], certificates: str | None, as_json: bool, **o: Any) -> None:
    """Check the reduction on CNF files or folders.

    Builds each formula's gadget, searches its paths with PathAndFence, and holds the outcome against PySAT.
    """
    reduction = configure(o["gadget"], o["beta"], o["epsilon"], o["force"])
    settings = Settings.of(
        reduction, o["ratio"], o["method"], optimum=o["optimum"], certify=bool(certificates), timeout=o["timeout"]
    )
    reading, placement = batch.Reading(o["relaxed"], o["max_size"]), Placement(o["jobs"], o["scheduler"])
    files = narrated.find_files(console, inputs)
    with closing(batch.verify_files(files, settings, reading, placement, certificates, o["log"])) as results:
        totals = verify_text.show(console, files, results, as_json)
    finish(totals["refuted"], totals["error"], totals["undecided"])


@main.command(epilog=example("pathfence reduce examples/figure2.cnf -o gadget.graphml --scramble 7"))
@click.argument("file")
@click.option(
    "-o", "--output", metavar="OUT", help="A .json, .graphml, .csv or .smt2 file; by default JSON is printed."
)
@options.gadget()
@click.option("--reward", type=NUMBER, help="The reward to state, instead of 1/β.")
@click.option("--scramble", type=int, metavar="SEED", help="Rename and shuffle the nodes.")
@options.reading
@click.pass_obj
def reduce(console: Console, /, file: str, output: str | None, relaxed: bool, max_size: int, **o: Any) -> None:
    """Write a formula's gadget as a graph file."""
    from reduction.trials import formula_to_graph as reducing

    if output and output != "-":
        graphs.renderer_for(output)
        check_output(output, file)
    formula = read_formula(file, relaxed=relaxed, max_size=max_size)
    graph = reducing.reduce(formula, **o)
    console.warn([*formula.warnings, *graph.warnings], file)
    narrated.write_graph(console, graph, output)


@main.command(epilog=example("pathfence solve examples/figure3.json --optimum"))
@click.argument("file", metavar="GRAPH")
@options.reward
@click.option("--optimum", is_flag=True, help="Find the least reward; the default if there is no reward.")
@click.option(
    "--method",
    type=click.Choice(solving.METHODS),
    default="learn",
    help="An exact search (learn), a 2-approximation, or edge removal.",
)
@click.option("--certificate", metavar="OUT", help="Write evidence for the answer at a reward.")
@click.option("--max-states", type=POSITIVE, default=MAX_STATES, metavar="N", help="Limit for prohibit (1,000,000).")
@options.together(options.graph, options.timeout, options.as_json)
@click.pass_obj
def solve(console: Console, /, file: str, certificate: str | None, as_json: bool, **o: Any) -> None:
    """Find penalties that motivate her on any graph."""
    from reduction.terminal import analysis_text as graph_text

    if o["optimum"] and o["reward"] is not None:
        raise click.UsageError("give --reward or --optimum, not both")
    if o["method"] not in solving.SEARCHES and o["reward"] is not None:
        console.warn([f"--method {o['method']} finds a reward of its own, so --reward was ignored"])
    if certificate:
        check_output(certificate, file)
    try:
        with time_limit(o["timeout"]):
            graph = narrated.read_graph(
                console, file, GraphOptions(o["beta"], o["reward"], o["source"], o["target"], o["cost"])
            )
            result = solving.answer(graph, o["method"], o["optimum"], bool(certificate), o["max_states"])
    except Undecided as limit:
        if as_json:
            console.result(solving.Unanswered(reward=o["reward"], stopped=str(limit)), as_json, [])
        raise
    if certificate and isinstance(result, solving.Decision) and result.certificate:
        evidence.write_certificate(result.certificate, certificate)
    console.result(result, as_json, graph_text.answer(graph, result))
    if not isinstance(result, solving.Approximation) and result.stopped:
        console.complain("undecided", result.stopped)
        finish(undecided=True)


@main.command(epilog=example("pathfence walk examples/alice.json --reward 5"))
@click.argument("file", metavar="GRAPH")
@click.option("--penalties", metavar="FILE", help="The output of `solve --json`.")
@options.together(options.reward, options.graph, options.as_json)
@click.pass_obj
def walk(console: Console, /, file: str, penalties: str | None, as_json: bool, **o: Any) -> None:
    """Show what she plans, and where she gives up."""
    from reduction.analysis import walk as walking
    from reduction.terminal import analysis_text as graph_text

    graph = narrated.read_graph(
        console, file, GraphOptions(o["beta"], o["reward"], o["source"], o["target"], o["cost"])
    )
    result = walking.walk(graph, evidence.read_penalties(penalties) if penalties else None)
    console.result(result, as_json, graph_text.story(graph, result))


@main.command(
    epilog=example(
        "pathfence solve examples/figure3.json --reward 5 --certificate no.json",
        "pathfence check examples/figure3.json no.json",
    )
)
@click.argument("file", metavar="GRAPH")
@click.argument("certificate")
@click.option("--reward", type=NUMBER, help="The claim must also settle the question at this reward.")
@click.option("--export", metavar="DIR", help="Write paths.cnf and paths.drup, for an outside DRAT checker.")
@options.together(options.graph, options.timeout, options.as_json)
@click.pass_obj
def check(console: Console, /, file: str, certificate: str, export: str | None, as_json: bool, **o: Any) -> None:
    """Check a certificate, without any search."""
    from reduction.analysis import check as checking
    from reduction.terminal import analysis_text as graph_text

    with time_limit(o["timeout"]):
        graph = narrated.read_graph(console, file, GraphOptions(o["beta"], None, o["source"], o["target"], o["cost"]))
        result = checking.check(graph, certificate, reward=o["reward"], export=export)
    if export and result.motivating:
        console.warn(['nothing to export: a certificate for "yes" has no propositional part'])
    console.result(result, as_json, graph_text.checked(result))
    finish(refuted=not result.verified)


@main.command(epilog=example("pathfence campaign --random 50 --seed 0 --beta 1/5 --beta 1/2"))
@click.option(
    "--exhaustive", type=POSITIVE, nargs=2, metavar="VARIABLES CLAUSES", help="Every formula up to this size."
)
@click.option("--random", type=POSITIVE, metavar="N", help="This many random 3-CNF formulas.")
@click.option("--variables", type=POSITIVE, metavar="M", help="Variables in each random formula (8).")
@options.random_formulas
@click.option("--faults", is_flag=True, help="Plant faults in the gadget, and see that each is caught.")
@options.together(options.gadget(many_betas=True), options.checks, options.workers, options.timeout, options.as_json)
@click.pass_obj
def campaign(console: Console, /, faults: bool, as_json: bool, **o: Any) -> None:
    """Verify many formulas, and shrink a failure."""
    from reduction.terminal import trial_text as experiment_text
    from reduction.trials import campaign as campaigns
    from reduction.trials import fault_hunt

    if faults:
        if any([o.pop("force"), o.pop("scheduler"), o.pop("log")]):
            raise click.UsageError("--faults does not go with --force, --scheduler or --log")
        del o["jobs"]  # each fault shows within a few formulas
        results = fault_hunt.hunt_faults(**o)
        console.results(results, as_json, experiment_text.faults(results))
        return finish(refuted=not all(result.caught for result in results))
    summary = campaigns.campaign(on_progress=console.counted, **o)
    console.warn(summary.warnings)
    if summary.error:
        console.complain("error" if summary.errors else "undecided", summary.error)
    console.result(summary, as_json, experiment_text.summary(summary))
    return finish(summary.refuted, summary.errors, summary.undecided)


@main.command("gap", epilog=example("pathfence gap --beta 1/4 --epsilon 1e-6"))
@click.argument("inputs", nargs=-1, metavar="[FILE]...")
@options.gadget(many_betas=True)
@click.option("--plot", "picture", metavar="OUT", help="Plot ratio against β as .svg, .png or .pdf.")
@options.together(options.reading, options.timeout, options.as_json)
@click.pass_obj
def measure_gap(console: Console, /, inputs: tuple[str, ...], picture: str | None, as_json: bool, **o: Any) -> None:
    """Measure the true gap, beside the gadget's claim.

    Without files it uses a built-in family of unsatisfiable formulas, and without --beta a sweep.
    """
    from reduction.pictures import canvas
    from reduction.pictures import gap_plot as plot
    from reduction.terminal import trial_text as experiment_text
    from reduction.trials import gap

    if picture:
        canvas.check_picture(picture, *inputs)
    files = narrated.find_files(console, inputs)
    formulas = narrated.read_formulas(console, files, o.pop("relaxed"), o.pop("max_size"), o["timeout"])
    if files and not formulas:
        finish(bad_input=True)
    points = gap.measure_gap(formulas or None, **o)
    console.results(points, as_json, experiment_text.gap(points))
    if picture:
        plot.plot_gap(points, gap.claim_curve(o["gadget"], o["epsilon"]), picture)
    finish(
        any(point.holds is False for point in points),
        len(formulas) < len(files),
        any(point.stopped for point in points),
    )


@main.command(epilog=example("pathfence generate --variables 20 --status unsat --count 3 --seed 1 -o hard"))
@click.option("--variables", type=POSITIVE, required=True, metavar="M", help="Variables in each formula.")
@options.random_formulas
@click.option(
    "--status", type=click.Choice(["sat", "unsat", "any"]), default="any", help="Which formulas to keep (any)."
)
@click.option("--count", type=POSITIVE, default=1, metavar="N", help="How many instances (1).")
@click.option("--format", type=click.Choice(list(graphs.RENDERERS)), default="json", help="Of the graphs (json).")
@click.option("-o", "--output", required=True, metavar="DIR", help="The folder to write to.")
@options.together(options.gadget(), options.timeout, options.as_json)
@click.pass_obj
def generate(console: Console, /, output: str, as_json: bool, **o: Any) -> None:
    """Write scrambled graphs whose answer is known."""
    from reduction.terminal import trial_text as experiment_text
    from reduction.trials import generate as generating

    instances = generating.generate(output, on_progress=console.counted, **o)
    console.results(instances, as_json, experiment_text.generated(instances, output))


@main.command(epilog=example("pathfence draw examples/figure2.cnf -o figure2.svg --solve"))
@click.argument("file", metavar="INPUT")
@click.option("-o", "--output", required=True, metavar="OUT", help="A .svg, .png or .pdf file.")
@click.option("--solve", is_flag=True, help="Add her path and the fences.")
@options.together(options.gadget(), options.reward, options.ends, options.timeout)
@click.pass_obj
def draw(console: Console, /, file: str, output: str, source: str | None, target: str | None, **o: Any) -> None:
    """Draw a formula's gadget, or any graph."""
    from reduction.analysis import draw as drawing
    from reduction.pictures import canvas

    canvas.check_picture(output, file)
    stated = GraphOptions(o["beta"], o["reward"], source, target, o.pop("cost"), spare_beta=None if o["solve"] else 1)
    with time_limit(o["timeout"]), grace_period():
        console.warn(drawing.draw(graphs.read_formula_or_graph(file, stated), output, **o), file)


@main.command(epilog=example("pathfence paper"))
@options.as_json
@click.pass_obj
def paper(console: Console, /, as_json: bool) -> None:
    """Recompute the paper's examples and theorems."""
    from reduction.paper import claims
    from reduction.terminal import trial_text as experiment_text

    results = claims.paper_claims()
    console.results(results, as_json, experiment_text.claims(results))
    finish(refuted=not all(claim.holds for claim in results))


if __name__ == "__main__":
    main(prog_name="pathfence")
