"""`python -m benchmarks [NAME ...]` runs the named benchmarks, or all but the slowest."""

import importlib
import pkgutil
import sys
from pathlib import Path

from threadpoolctl import threadpool_limits

known = [found.name for found in pkgutil.iter_modules([str(Path(__file__).parent)]) if found.name[0] != "_"]
SLOW = {"paper_tables"}  # only on request

if __name__ == "__main__":
    for name in sys.argv[1:] or [name for name in known if name not in SLOW]:
        if name not in known:
            sys.exit(f"There is no benchmark {name!r}. Choose from: {', '.join(known)}.")
        print(f"\n== {name}", flush=True)
        benchmark = importlib.import_module(f"benchmarks.{name}")
        with threadpool_limits(1):
            benchmark.main()
