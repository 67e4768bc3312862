"""The end of any run: its verdict, and then its report."""

from oddic_ros.record.result import Findings
from oddic_ros.record.verdict import Verdict
from oddic_ros.runs.recorder import Recorder


def conclude(recorder: Recorder, findings: Findings | None = None) -> Verdict:
    record = recorder.finish(findings)
    # Matplotlib is slow to load and large, and only the end of a run needs it.
    from oddic_ros.report.run_report import Report

    Report(**vars(record)).write()
    return record.verdict
