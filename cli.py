"""The `pathfence` command: options in, one library call, a report out.

Commands import what only they need, since start-up is most of the time that a small file takes to verify.
"""

import os
from contextlib import closing
from dataclasses import replace
from fractions import Fraction
from functools import partial

import click

from reduction.analysis.solve import METHODS, SEARCHES, Question
from reduction.formats.file_access import check_output, ending, read_formula
from reduction.formats.graph_rules import GraphOptions
from reduction.runtime.dispatch import Workers
from reduction.runtime.engine import compiling
from reduction.runtime.errors import Undecided
from reduction.runtime.time_limit import grace_period, time_limit
from reduction.terminal import command_files, options
from reduction.terminal.console import Console
from reduction.terminal.exit_codes import Commands, finish
from reduction.terminal.options import NUMBER, PATH, POSITIVE, CheckOptions, GadgetOptions, example
from reduction.terminal.results_table import show_verifications
from reduction.trials.campaign.formulas import FamilyOptions
from reduction.trials.verify.many_files import Reading, verify_files
from reduction.version import VERSION


@click.group(
    cls=Commands,
    context_settings={"help_option_names": ["-h", "--help"]},
    epilog=example("pathfence verify examples/figure2.cnf"),
)
@click.version_option(VERSION, prog_name="pathfence")
def main() -> None:
    """Study an agent who puts things off, and the penalties that get her through a graph of tasks.

    A gadget turns a SAT formula into such a graph, to show that finding the best penalties is hard (Albers and
    Kraft, 2017). New here? Start with docs/tutorial.md.

    Numbers are exact: write 1/5, 0.2 or 2e-1. An input of - is standard input. Exit codes: 0 done, 1 refuted or
    rejected, 2 bad input, 3 undecided, 130 interrupted.
    """


@main.command(epilog=example("pathfence verify examples/figure2.cnf examples/pigeons.cnf --optimum"))
@click.argument("inputs", type=PATH, nargs=-1, required=True, metavar="FILE...")
@options.gadget()
@options.checks
@click.option("--optimum", is_flag=True, help="Also find each formula's exact ratio.")
@click.option("--explain", is_flag=True, help="Also find the clauses that make a formula unsatisfiable.")
@click.option("--certificates", type=PATH, metavar="DIR", help="Write each graph and its certificate here.")
@options.together(options.reading, options.workers, options.log, options.timeout, options.as_json)
@click.pass_obj
def verify(
    console: Console,
    inputs: tuple[str, ...],
    gadget: GadgetOptions,
    checks: CheckOptions,
    optimum: bool,
    explain: bool,
    certificates: str | None,
    reading: Reading,
    workers: Workers,
    log: str | None,
    timeout: float | None,
    as_json: bool,
) -> None:
    """Test a gadget on CNF files or folders.

    Builds each formula's graph, searches it for penalties that motivate her, and holds the outcome against what
    PySAT says of the formula.
    """
    (settings,) = checks.settings(gadget, timeout)
    settings = replace(settings, optimum=optimum, certify=bool(certificates), explain=explain)
    files = command_files.find_files(console, inputs)
    with closing(verify_files(files, settings, reading, workers, certificates, log)) as results:
        totals = show_verifications(console, files, results, as_json, optimum)
    finish(totals["refuted"], totals["error"], totals["undecided"])


@main.command(epilog=example("pathfence prove --gadget ladder"))
@options.together(options.gadget(many_betas=True), options.force, options.ratio)
@click.option("--sweep", is_flag=True, help="At each multiple of 1/20 for β where the gadget makes a claim.")
@click.option("--plot", type=PATH, metavar="OUT", help="Plot the proved ratios over β, as .svg, .png or .pdf.")
@click.option("--all-parameters", is_flag=True, help="For every β and ε in the gadget's range, by z3.")
@click.option("--export", type=PATH, metavar="DIR", help="Write a folder for Coq to check, or z3's questions.")
@options.together(options.timeout, options.as_json)
@click.pass_obj
def prove(
    console: Console,
    gadget: GadgetOptions,
    force: bool,
    ratio: Fraction | None,
    sweep: bool,
    plot: str | None,
    all_parameters: bool,
    export: str | None,
    timeout: float | None,
    as_json: bool,
) -> None:
    """Prove a gadget right for every formula."""
    from reduction.terminal.proof_text import proof_lines, proof_table
    from reduction.trials.prove.run import prove, prove_each

    if sweep or plot or len(set(gadget.betas)) > 1:
        if all_parameters or export:
            raise click.UsageError("--all-parameters and --export do not go with --sweep, --plot or a second --beta")
        proofs = prove_each(
            gadget.name,
            beta=gadget.betas,
            sweep=sweep,
            epsilon=gadget.epsilon,
            force=force,
            ratio=ratio,
            plot=plot,
            timeout=timeout,
            on_progress=partial(console.job, "values of beta"),
        )
        console.warn(dict.fromkeys(warning for proof in proofs for warning in proof.warnings))
        console.results(proofs, as_json, proof_table(proofs))
        verdicts = {proof.verdict for proof in proofs}
        return finish(refuted="refuted" in verdicts, undecided="unproved" in verdicts)
    proof = prove(
        gadget.name,
        beta=gadget.beta,
        epsilon=gadget.epsilon,
        force=force,
        ratio=ratio,
        all_parameters=all_parameters,
        export=export,
        timeout=timeout,
    )
    console.warn(proof.warnings)
    console.result(proof, as_json, proof_lines(proof))
    if export and proof.verdict != "proved":
        console.warn(["nothing was exported, since nothing was proved"])
    elif export and not all_parameters:
        console.complain("wrote", f"{export}; run make there to have Coq check the proof")
    return finish(refuted=proof.verdict == "refuted", undecided=proof.verdict == "unproved")


@main.command(epilog=example("pathfence tune --gadget examples/my_route.py:Mine -o tuned.py"))
@options.gadget(many_betas=True)
@click.option("-o", "--output", type=PATH, metavar="FILE.py", help="Write the best costs here, as the class Tuned.")
@options.together(options.timeout, options.as_json)
@click.pass_obj
def tune(console: Console, gadget: GadgetOptions, output: str | None, timeout: float | None, as_json: bool) -> None:
    """Find the best costs for a gadget's route.

    It keeps the stops and shortcuts, and searches for up to 45 seconds at each β. It needs the extra z3.
    """
    from reduction.terminal.proof_text import tuning_lines
    from reduction.trials.prove.tune import tune

    progress = partial(console.job, "values of beta")
    rows = tune(
        gadget.name, beta=gadget.betas, epsilon=gadget.epsilon, output=output, timeout=timeout, on_progress=progress
    )
    console.results(rows, as_json, tuning_lines(rows, output))
    finish(undecided=not any(row.bound for row in rows))


@main.command(epilog=example("pathfence reduce examples/figure2.cnf -o gadget.graphml --scramble 7"))
@click.argument("file", type=PATH)
@click.option(
    "-o",
    "--output",
    type=PATH,
    metavar="OUT",
    help="A .json, .graphml, .csv or .smt2 file; else JSON is printed.",
)
@options.gadget()
@click.option("--reward", type=NUMBER, help="The reward to state, instead of 1/β.")
@click.option("--scramble", type=int, metavar="SEED", help="Rename and shuffle the nodes.")
@options.reading
@click.pass_obj
def reduce(
    console: Console,
    file: str,
    output: str | None,
    gadget: GadgetOptions,
    reward: Fraction | None,
    scramble: int | None,
    reading: Reading,
) -> None:
    """Write a formula's graph to a file."""
    from reduction.formats.graph_output import renderer_for
    from reduction.trials.formula_to_graph import reduce

    if output and output != "-":
        renderer_for(output)
        check_output(output, file)
    formula = read_formula(file, relaxed=reading.relaxed, max_size=reading.max_size)
    graph = reduce(
        formula, gadget=gadget.name, beta=gadget.beta, epsilon=gadget.epsilon, reward=reward, scramble=scramble
    )
    console.warn([*formula.warnings, *graph.warnings], file)
    command_files.write_graph(console, graph, output)


@main.command(epilog=example("pathfence solve examples/figure3.json --optimum"))
@click.argument("inputs", type=PATH, nargs=-1, required=True, metavar="GRAPH...")
@options.graph(options.reward, options.beta)
@options.bundled(
    "question",
    Question,
    click.option("--optimum", is_flag=True, help="Find the least reward; the default if there is no reward."),
    click.option("--explain", is_flag=True, help="Say which step sets the least reward, and why it is so dear."),
    click.option("--path", metavar="A,B,C", callback=options.node_list, help="Fence this path, node by node."),
    click.option(
        "--method",
        type=click.Choice(METHODS),
        default="learn",
        help="An exact search (learn), an approximation within 2 or 1.91, or edge removal.",
    ),
    options.max_states,
)
@click.option("--certificate", type=PATH, metavar="OUT", help="Write evidence for one graph's answer.")
@click.option("--certificates", type=PATH, metavar="DIR", help="Write evidence for each graph's answer here.")
@options.together(options.workers, options.timeout, options.as_json)
@click.pass_obj
def solve(
    console: Console,
    inputs: tuple[str, ...],
    stated: GraphOptions,
    question: Question,
    certificate: str | None,
    certificates: str | None,
    workers: Workers,
    timeout: float | None,
    as_json: bool,
) -> None:
    """Find penalties that get her to the target.

    Several graphs, or a folder of them, give a row each.
    """
    from reduction.terminal.solving import solve_many, solve_one

    if question.optimum and stated.reward is not None:
        raise click.UsageError("give --reward or --optimum, not both")
    if stated.reward is not None and (question.method not in SEARCHES or question.path):
        option = "--path" if question.path else f"--method {question.method}"
        console.warn([f"{option} finds a reward of its own, so --reward was ignored"])
    question = replace(question, certify=bool(certificate or certificates))
    if len(inputs) == 1 and not os.path.isdir(inputs[0]) and not certificates and workers.inline:
        solve_one(console, inputs[0], stated, question, certificate, timeout, as_json)
    elif certificate:
        raise click.UsageError("--certificate is for one graph, solved here; use --certificates DIR")
    else:
        solve_many(console, inputs, stated, question, certificates, workers, timeout, as_json)


@main.command(epilog=example("pathfence compare examples/thesis.csv --beta 1/2 --beta 1/3"))
@click.argument("file", type=PATH, metavar="GRAPH")
@click.argument("more_betas", nargs=-1, type=NUMBER, metavar="")
@click.option(
    "--beta", "betas", type=NUMBER, multiple=True, help="Present bias, overriding the file. Give one or many."
)
@options.together(options.graph(), options.max_states, options.timeout, options.as_json)
@click.pass_obj
def compare(
    console: Console,
    file: str,
    betas: tuple[Fraction, ...],
    more_betas: tuple[Fraction, ...],
    stated: GraphOptions,
    max_states: int,
    timeout: float | None,
    as_json: bool,
) -> None:
    """Compare penalties with removing edges, and with no help."""
    from reduction.analysis.compare import compare
    from reduction.terminal.explanation_text import comparison

    betas += more_betas
    with time_limit(timeout):
        graph = command_files.read_graph(console, file, replace(stated, beta=betas[0] if betas else None))
    rows = compare(
        graph, betas, timeout=timeout, max_states=max_states, on_progress=partial(console.job, "values of beta")
    )
    console.results(rows, as_json, comparison(rows))
    if stopped := next((row.stopped for row in rows if row.stopped), None):
        raise Undecided(stopped)


@main.command(epilog=example("pathfence walk examples/alice.json --reward 5"))
@click.argument("file", type=PATH, metavar="GRAPH")
@click.option("--penalties", type=PATH, metavar="FILE", help="The output of `solve --json`.")
@options.together(options.graph(options.reward, options.beta), options.as_json)
@click.pass_obj
def walk(console: Console, file: str, penalties: str | None, stated: GraphOptions, as_json: bool) -> None:
    """Show what she plans, and where she gives up."""
    from reduction.analysis.walk import walk
    from reduction.formats.evidence_files import read_penalties
    from reduction.terminal import analysis_text

    graph = command_files.read_graph(console, file, stated)
    result = walk(graph, read_penalties(penalties) if penalties else None)
    console.result(result, as_json, analysis_text.story(graph, result))


@main.command(
    epilog=example(
        "pathfence solve examples/figure3.json --reward 5 --certificate no.json",
        "pathfence check examples/figure3.json no.json",
    )
)
@click.argument("file", type=PATH, metavar="GRAPH")
@click.argument("certificate", type=PATH)
@click.option("--reward", "asked", type=NUMBER, help="The claim must also settle the question at this reward.")
@click.option("--export", type=PATH, metavar="DIR", help="Write paths.cnf and paths.drup, for an outside DRAT checker.")
@options.together(options.graph(options.beta), options.timeout, options.as_json)
@click.pass_obj
def check(
    console: Console,
    file: str,
    certificate: str,
    asked: Fraction | None,
    export: str | None,
    stated: GraphOptions,
    timeout: float | None,
    as_json: bool,
) -> None:
    """Check a certificate, without any search."""
    from reduction.analysis.check_certificate import check
    from reduction.terminal import analysis_text

    with time_limit(timeout), compiling("never"):
        result = check(command_files.read_graph(console, file, stated), certificate, reward=asked, export=export)
    if export and result.motivating and result.optimum is None:
        console.warn(['nothing to export: a certificate for "yes" has no propositional part'])
    console.result(result, as_json, analysis_text.checked(result))
    finish(refuted=not result.verified)


@main.command(epilog=example("pathfence campaign --random 50 --seed 0 --beta 1/5 --beta 1/2"))
@options.bundled(
    "family",
    FamilyOptions,
    click.option(
        "--exhaustive", type=POSITIVE, nargs=2, metavar="VARIABLES CLAUSES", help="Every formula up to this size."
    ),
    click.option("--random", type=POSITIVE, metavar="N", help="This many random 3-CNF formulas."),
    click.option("--variables", type=POSITIVE, metavar="M", help="Variables in each random formula (8)."),
    options.random_formulas,
)
@click.option("--faults", is_flag=True, help="Plant faults in the gadget, and see that each is caught.")
@options.together(options.gadget(many_betas=True), options.checks, options.workers, options.log)
@options.together(options.timeout, options.as_json)
@click.pass_obj
def campaign(
    console: Console,
    family: FamilyOptions,
    faults: bool,
    gadget: GadgetOptions,
    checks: CheckOptions,
    workers: Workers,
    log: str | None,
    timeout: float | None,
    as_json: bool,
) -> None:
    """Verify many formulas, and shrink a failure."""
    from reduction.terminal import trial_text
    from reduction.trials.campaign.fault_hunt import plant_and_hunt
    from reduction.trials.campaign.run import run_campaign
    from reduction.trials.campaign.summary import summary_lines

    if faults:  # each fault shows within a few formulas, so --jobs is not needed
        if checks.force or workers.scheduler or log:
            raise click.UsageError("--faults does not go with --force, --scheduler or --log")
        results = plant_and_hunt(family, checks.settings(gadget, timeout))
        console.results(results, as_json, trial_text.faults(results))
        return finish(refuted=not all(result.caught for result in results))
    summary = run_campaign(family, checks.settings(gadget, timeout), workers, log, partial(console.job, "formulas"))
    console.warn(summary.warnings)
    if summary.error:
        console.complain("error" if summary.errors else "undecided", summary.error)
    console.result(summary, as_json, summary_lines(summary))
    return finish(summary.refuted, summary.errors, summary.undecided)


@main.command(epilog=example("pathfence gap --beta 1/4 --epsilon 1e-6"))
@click.argument("inputs", type=PATH, nargs=-1, metavar="[FILE]...")
@options.gadget(many_betas=True)
@click.option("--floors", type=POSITIVE, metavar="N", help="Instead, prove the towers of 1 to N floors.")
@click.option("--plot", type=PATH, metavar="OUT", help="Plot the ratios as .svg, .png or .pdf.")
@options.together(options.reading, options.timeout, options.as_json)
@click.pass_obj
def gap(
    console: Console,
    inputs: tuple[str, ...],
    gadget: GadgetOptions,
    floors: int | None,
    plot: str | None,
    reading: Reading,
    timeout: float | None,
    as_json: bool,
) -> None:
    """Measure the true gap, beside the gadget's claim.

    Without files it uses a built-in family of unsatisfiable formulas, and without --beta a sweep.
    """
    from reduction.pictures.canvas import check_picture
    from reduction.pictures.gap_plot import plot_floors, plot_gap
    from reduction.terminal import trial_text
    from reduction.trials.gap import claim_curve, measure_gap
    from reduction.trials.prove.run import climb

    if plot:
        check_picture(plot, *inputs)
    if floors:
        if inputs:
            raise click.UsageError("--floors is about the tower, and takes no files")
        if gadget.name != "tower" and options.was_given("name"):
            console.warn([f"--floors proves the towers of 1 to {floors} floors, so --gadget {gadget.name} was ignored"])
        towers = climb(floors, gadget.betas, gadget.epsilon, timeout, partial(console.job, "towers"))
        console.results(towers, as_json, trial_text.floors(towers))
        proved = [(one.beta, one.floors, one.ratio) for one in towers if one.verdict == "proved" and one.ratio]
        if plot:
            plot_floors(proved, plot)
        return finish(undecided=len(proved) < len(towers))
    files = command_files.find_files(console, inputs)
    formulas = command_files.read_formulas(console, files, reading, timeout)
    if files and not formulas:
        finish(bad_input=True)
    points = measure_gap(
        formulas or None,
        gadget=gadget.name,
        beta=gadget.betas,
        epsilon=gadget.epsilon,
        timeout=timeout,
        on_progress=partial(console.job, "values of beta"),
    )
    console.results(points, as_json, trial_text.gap(points))
    if plot:
        measured = [(point.beta, point.measured) for point in points if point.measured is not None]
        plot_gap(gadget.name, measured, claim_curve(gadget.name, gadget.epsilon), plot)
    refuted, undecided = any(point.holds is False for point in points), any(point.stopped for point in points)
    return finish(refuted, len(formulas) < len(files), undecided)


@main.command(epilog=example("pathfence generate --variables 20 --status unsat --count 3 --seed 1 -o hard"))
@click.option("--variables", type=POSITIVE, required=True, metavar="M", help="Variables in each formula.")
@click.option(
    "--family",
    type=click.Choice(["random", "parity"]),
    default="random",
    help="random 3-CNF (the default), or parity equations, which are hard for SAT solvers.",
)
@options.random_formulas
@click.option(
    "--status", type=click.Choice(["sat", "unsat", "any"]), default="any", help="Which formulas to keep (any)."
)
@click.option("--count", type=POSITIVE, default=1, metavar="N", help="How many instances (1).")
@click.option(
    "--format", type=click.Choice(["json", "graphml", "csv", "smt2"]), default="json", help="Of the graphs (json)."
)
@click.option("-o", "--output", required=True, type=PATH, metavar="DIR", help="The folder to write to.")
@click.option("--answers", type=PATH, metavar="DIR", help="Write the formulas and the manifest here instead.")
@options.together(options.gadget(), options.timeout, options.as_json)
@click.pass_obj
def generate(
    console: Console,
    variables: int,
    family: str,
    clauses: int | None,
    seed: int | None,
    status: str,
    count: int,
    format: str,
    output: str,
    answers: str | None,
    gadget: GadgetOptions,
    timeout: float | None,
    as_json: bool,
) -> None:
    """Write scrambled graphs whose answer is known."""
    from reduction.terminal import trial_text
    from reduction.trials.challenge.generate import generate

    instances = generate(
        output,
        variables=variables,
        clauses=clauses,
        status=status,
        family=family,
        answers=answers,
        count=count,
        seed=seed,
        format=format,
        gadget=gadget.name,
        beta=gadget.beta,
        epsilon=gadget.epsilon,
        timeout=timeout,
        on_progress=partial(console.job, "instances"),
    )
    console.results(instances, as_json, trial_text.generated(instances, output, answers))


@main.command(
    epilog=example(
        "pathfence generate --variables 20 --count 3 -o graphs --answers key",
        "pathfence solve graphs --certificates evidence --json > answers.jsonl",
        "pathfence score key/manifest.jsonl answers.jsonl --graphs graphs",
    )
)
@click.argument("manifest", type=PATH)
@click.argument("answers", type=PATH)
@click.option("--graphs", type=PATH, metavar="DIR", help="Where the graphs are, if not beside the manifest.")
@click.option("--gadget", help="Your own gadget, if it built the instances, so that they can be rebuilt.")
@options.together(options.timeout, options.as_json)
@click.pass_obj
def score(
    console: Console,
    manifest: str,
    answers: str,
    graphs: str | None,
    gadget: str | None,
    timeout: float | None,
    as_json: bool,
) -> None:
    """Score a solver's answers, and check its evidence.

    ANSWERS has a JSON object to a line, with "file" and "motivating", and perhaps "penalties", "certificate" and
    "seconds".
    """
    from reduction.terminal import trial_text
    from reduction.trials.challenge.score import score

    progress = partial(console.job, "instances")
    rows = score(manifest, answers, graphs=graphs, gadget=gadget, timeout=timeout, on_progress=progress)
    console.warn(dict.fromkeys(warning for row in rows for warning in row.warnings))
    console.results(rows, as_json, trial_text.scores(rows))
    finish(any(row.outcome in ("wrong", "contradicts") for row in rows), undecided=any(row.stopped for row in rows))


@main.command(epilog=example("pathfence draw examples/alice.json -o alice.html"))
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
@click.option("--solve", is_flag=True, help="Add the best penalties, and her path.")
@click.option("--method", type=click.Choice(METHODS), help="Add what this method of `solve` finds instead.")
@click.option("--force", is_flag=True, help="Accept an ε outside the gadget's range, and a graph too large to read.")
@options.together(options.gadget(), options.graph(options.reward), options.timeout)
@click.pass_obj
def draw(
    console: Console,
    file: str | None,
    output: str,
    walk: bool,
    penalties: str | None,
    solve: bool,
    method: str | None,
    force: bool,
    gadget: GadgetOptions,
    stated: GraphOptions,
    timeout: float | None,
) -> None:
    """Draw any graph, a formula's, or with no INPUT a gadget's route."""
    from reduction.analysis.draw import draw, read_subject
    from reduction.formats.evidence_files import read_penalties
    from reduction.pictures.canvas import DRAWINGS, check_picture

    check_picture(output, *filter(None, [file, penalties]), endings=DRAWINGS)
    needs_beta = walk or penalties or solve or method or ending(output) == "html"
    with time_limit(timeout):
        with grace_period():
            subject = None if file is None else read_subject(file, replace(stated, beta=gadget.beta), bool(needs_beta))
            given = read_penalties(penalties) if penalties else None
        warnings = draw(
            subject,
            output,
            solve=solve,
            gadget=gadget.name,
            beta=gadget.beta,
            epsilon=gadget.epsilon,
            reward=stated.reward,
            walk=walk,
            penalties=given,
            method=method,
            force=force,
        )
    console.warn(warnings, file)


@main.command(epilog=example("pathfence paper"))
@options.as_json
@click.pass_obj
def paper(console: Console, as_json: bool) -> None:
    """Recompute the paper's examples and theorems."""
    from reduction.paper.claims import paper_claims
    from reduction.terminal import trial_text

    results = paper_claims()
    console.results(results, as_json, trial_text.claims(results))
    finish(refuted=not all(claim.holds for claim in results))


@main.command(epilog=example("pathfence compile"))
@click.pass_obj
def compile(console: Console) -> None:
    """Compile once, so that large graphs go faster.

    It takes about a quarter of a minute, and needs the extra fast. Run it again after an upgrade.
    """
    from reduction.trials.fill_cache import compile_passes

    compile_passes()
    console.say(["compiled: later runs on large graphs load this code"])


if __name__ == "__main__":
    main(prog_name="pathfence")
