"""Measures each speed target beside its yardstick, in one run: python -m tests.bench [GROUP...]"""

import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.bench import speed, traces, writes
from tests.bench.timing import Bench, Line

GROUPS = {
    "start-up": speed.start_up,
    "import": speed.import_sqlite,
    "postgres": speed.import_postgres,
    "trace": traces.import_of_a_trace,
    "traces": traces.reading_traces,
    "report": traces.demo_report,
    "log": writes.logging,
    "posts": writes.posting,
    "listing": writes.listing,
    "history": speed.history,
    "size": speed.at_size,
    "scaling": speed.scaling,
    "studies": speed.studies,
    "life": speed.life,
}

if __name__ == "__main__":
    if set(sys.argv[1:]) - set(GROUPS):
        sys.exit(f"The groups are: {', '.join(GROUPS)}.")
    print("| work | ours | yardstick | ratio | target | holds |\n" + "| --- " * 6 + "|")
    missed = False
    with TemporaryDirectory() as folder:
        bench = Bench(Path(folder))
        for name in sys.argv[1:] or GROUPS:
            for line in GROUPS[name](bench):
                print(line, flush=True)
                missed |= isinstance(line, Line) and not line.holds
    sys.exit(missed)
