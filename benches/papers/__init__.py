"""Reruns the main experiment of each of the five papers. docs/papers.md says what they show."""

from harness import Options
from papers import bad_scenarios, breakdowns, deteriorating, minimax, two_stages
from papers.runs import cpu_seconds


def run(options: Options) -> None:
    for paper in (bad_scenarios, two_stages, breakdowns, minimax, deteriorating):
        print(f"\n### {paper.TITLE}", flush=True)
        before = cpu_seconds()
        paper.run(options)
        print(f"\nThe solver took {cpu_seconds() - before:.0f} CPU seconds.")
