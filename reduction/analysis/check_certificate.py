"""`check`: from a certificate as users hold it to the checker."""

from functools import partial

from cnf.input_bytes import FilePath, InputFile, is_file
from reduction.checker.certificate_format import parse
from reduction.checker.certificate_rules import CheckResult, check_certificate
from reduction.formats.evidence_files import CertificateData, export_proof
from reduction.formats.file_access import about
from reduction.formats.graph_input import GraphInput, as_task_graph
from reduction.formats.json_data import read_json
from reduction.model.numbers import Number, non_negative
from reduction.runtime.engine import compiling
from reduction.runtime.time_limit import checkpoint, time_limit


def check(
    graph: GraphInput,
    certificate: CertificateData | InputFile,
    *,
    reward: Number | None = None,
    export: FilePath | None = None,
    timeout: float | None = None,
    beta: Number | None = None,
) -> CheckResult:
    """Check a certificate, given as JSON data or as a file, without any search.

    With `reward`, its claim must also settle the question there. `export` names a folder for the propositional
    part of a "no", which is written once the nogoods have passed. Past the `timeout` it raises Undecided.
    """
    asked = None if reward is None else non_negative(reward, "the reward")
    with time_limit(timeout), compiling("never"):
        checkpoint("reading the certificate")
        if is_file(certificate):
            with about(certificate):
                parsed = parse(read_json(certificate))
        else:
            parsed = parse(certificate)
        return check_certificate(
            as_task_graph(graph, beta), parsed, asked, partial(export_proof, export) if export else None
        )
