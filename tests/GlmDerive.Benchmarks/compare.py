"""Repeats every figure of docs/performance.md, and prints them as its tables.

    python compare.py DIR [--stream-copies N] [--models]

Run it with the Python that has the peers (see peers.py), on an idle machine. DIR holds the
workloads, and is made if it is absent. Only the peers that were fastest on each workload are
timed; `peers.py time DIR` times them all. --models times the workloads of models.R instead.
"""

from __future__ import annotations

import argparse
import json
import os
import shutil
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterable, Sequence
from pathlib import Path
from typing import Any

Record = dict[str, Any]

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent.parent
BENCHMARKS = ["dotnet", str(HERE / "bin/Release/net10.0/GlmDerive.Benchmarks.dll")]
TOOL = ["dotnet", str(ROOT / "src/GlmDerive.Cli/bin/Release/net10.0/GlmDerive.Cli.dll")]
RSCRIPT = shutil.which("Rscript", path=Path(sys.executable).parent) or "Rscript"
FASTEST_PEERS = {
    "tall": ["glum"],
    "severity": ["glum", "sklearn-newton-cholesky", "sklearn-lbfgs"],
    "wide": ["sklearn-lbfgs"],
    "insurance": ["glum"],
    "small": ["r-fastglm"],
}


def records(command: Sequence[object]) -> list[Record]:
    output = subprocess.check_output([str(word) for word in command], text=True)
    return [json.loads(line) for line in output.splitlines()]


def ours(folder: Path, name: str) -> list[Record]:
    return records([*BENCHMARKS, folder, "--only", name])


def fastest_peer(folder: Path, name: str, peers: list[str]) -> Record:
    command = [sys.executable, HERE / "peers.py", "time", folder, "--rscript", RSCRIPT]
    runs = records([*command, "--only", name, "--peers", *peers])
    return min((run for run in runs if run["agrees"]), key=lambda run: run["seconds"])


def whole_process(data: Path, formula: str, *options: str, runs: int) -> Record:
    return fastest_run(data, ["--formula", formula, "--family", "binomial", *options], runs)


def fastest_run(data: Path, arguments: list[str], runs: int) -> Record:
    """The fastest of some runs of `glmderive fit`, with its peak of resident memory."""
    command = [*TOOL, "fit", str(data), *arguments]
    results = []
    for _ in range(runs):
        with tempfile.TemporaryFile() as output:
            start = time.perf_counter()
            process = subprocess.Popen([*command, "--format", "json"], stdout=output)
            _, status, usage = os.wait4(process.pid, 0)
            seconds = time.perf_counter() - start
            if status != 0:
                sys.exit(f"failed: {' '.join(command)}")
            output.seek(0)
            megabytes = usage.ru_maxrss // (2**20 if sys.platform == "darwin" else 2**10)
            results.append({**json.load(output), "seconds": seconds, "peakMemoryMb": megabytes})
    return min(results, key=lambda result: result["seconds"])


def streamed(csv: Path, copies: int) -> Record:
    with tempfile.TemporaryDirectory(dir=csv.parent) as scratch:
        path = Path(scratch) / "copies.csv"
        with path.open("wb") as target, csv.open("rb") as source:
            header = source.readline()
            target.write(header)
            for _ in range(copies):
                source.seek(len(header))
                shutil.copyfileobj(source, target)
        return whole_process(path, "y ~ .", "--stream", runs=1)


def require_deviance(run: Record, reference: float) -> None:
    if abs(run["deviance"] / reference - 1) > 1e-9:
        sys.exit(f"the deviance is {run['deviance']}, and should be {reference}")


def duration(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


def row(cells: Iterable[object]) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def heading(*names: str) -> None:
    print()
    row(names)
    row("---" for _ in names)


def race(name: str, mine: Record, peer: Record) -> None:
    ratio = f"{peer['seconds'] / mine['seconds']:.1f}×"
    row([name, duration(mine["seconds"]), peer["peer"], duration(peer["seconds"]), ratio])


def against_peers(folder: Path, workloads: Record) -> None:
    heading("workload", "GlmDerive", "fastest peer", "its time", "ratio")
    fits: dict[str, Record] = {}
    for name, peers in FASTEST_PEERS.items():
        [fits[name]] = ours(folder, name)
        require_deviance(fits[name], workloads[name]["deviance"])
        race(f"`{name}`", fits[name], fastest_peer(folder, name, peers))
    from_csv = whole_process(folder / "tall.csv", "y ~ .", runs=5)
    require_deviance(from_csv, workloads["tall"]["deviance"])
    race("`tall` from CSV, whole process", from_csv, fastest_peer(folder, "tall", ["csv-glum"]))

    [machine] = ours(folder, "machine")
    reading, multiplying = machine["bytesPerSecond"], machine["multiplyAddsPerSecond"]
    print(f"\nThe machine reads {reading / 1e9:.0f} GB/s and does {multiplying / 1e9:.0f} G multiply-adds/s.")
    heading("workload", "data", "allocated by a fit", "one reading", "one XᵀWX", "the fit over the greater")
    for name, fit in fits.items():
        floors = fit["dataMb"] * 2**20 / reading, fit["denseMultiplyAdds"] / multiplying
        sizes = f"{fit['dataMb']:.3g} MB", f"{fit['allocatedMb']} MB"
        row([f"`{name}`", *sizes, *map(duration, floors), f"{fit['seconds'] / max(floors):.1f}×"])


def studies(folder: Path, workloads: Record, copies: int) -> None:
    heading("measure", "result")
    for name in ("user-family", "numeric-link"):
        [run] = ours(folder, name)
        times = f"{duration(run['seconds'])} against {duration(run['baselineSeconds'])}"
        row([f"`{name}`", f"{times}: {run['seconds'] / run['baselineSeconds']:.2f}×"])
    for run in reversed(ours(folder, "rows")):
        row([f"{run['rows']:,} rows in memory", duration(run["seconds"])])
    for run in ours(folder, "analyses"):
        row([f"{run['workload']} of `tall`", duration(run["seconds"])])

    derivations = ours(folder, "derivation")
    slowest = max(derivations, key=lambda run: run["seconds"])
    median = duration(statistics.median(run["seconds"] for run in derivations))
    row(["deriving a family, warm", f"median {median}; slowest {duration(slowest['seconds'])} ({slowest['family']})"])
    small = whole_process(ROOT / "tests/Data/birthwt.csv", "low ~ age + lwt + smoke", runs=10)
    row(["`glmderive fit` on 189 rows, whole process", duration(small["seconds"])])
    if copies > 0:
        run = streamed(folder / "tall.csv", copies)
        require_deviance(run, copies * workloads["tall"]["deviance"])
        result = f"{duration(run['seconds'])}, {run['peakMemoryMb']} MB resident"
        row([f"`--stream` on a CSV of {run['observations']:,} rows", result])


def other_models(folder: Path) -> None:
    if not (folder / "models.json").exists():
        subprocess.run([RSCRIPT, HERE / "models.R", "make", folder], check=True)
    heading("workload", "GlmDerive", "peer", "its time", "ratio")
    for name, model in json.loads((folder / "models.json").read_text()).items():
        peers = records([RSCRIPT, HERE / "models.R", "time", folder, name])
        mine = fastest_run(folder / f"{name}.csv", model["args"], runs=3)
        path = mine.get("penalty", {}).get("path", [mine])
        figure = min(point[model["figure"]] for point in path)
        if all(abs(figure / peer["value"] - 1) > model["tolerance"] for peer in peers):
            sys.exit(f"{name} reached {figure}, and its peers {peers}")
        race(f"`{name}`", mine, min(peers, key=lambda peer: peer["seconds"]))


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("dir", type=Path)
    parser.add_argument("--stream-copies", type=int, default=10, help="of tall.csv; 0 to skip")
    parser.add_argument("--models", action="store_true")
    args = parser.parse_args()
    for project in (HERE, ROOT / "src/GlmDerive.Cli"):
        build = ["dotnet", "build", project, "-c", "Release", "--disable-build-servers"]
        subprocess.run([*build, "-v", "quiet", "--nologo"], check=True, stdout=sys.stderr)

    print(f"load average before: {os.getloadavg()[0]:.1f}", file=sys.stderr)
    if args.models:
        other_models(args.dir)
        return

    if not (args.dir / "workloads.json").exists():
        subprocess.run([sys.executable, HERE / "peers.py", "make", args.dir], check=True)
    workloads = json.loads((args.dir / "workloads.json").read_text())
    against_peers(args.dir, workloads)
    studies(args.dir, workloads, args.stream_copies)


if __name__ == "__main__":
    main()
