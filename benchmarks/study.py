"""A 1,000-design study: one worker against two, killed part-way, and its memory."""

import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil

import bt_design as bt
from benchmarks.common import print_targets
from validation.murray import starter_case


def run(folder, name, workers, stop_at=None):
    """Seconds, and the memory of all its processes as it went."""
    command = [
        sys.executable,
        "-m",
        "bt_design",
        "study",
        "case.toml",
        "--csv",
        name,
        "--workers",
        str(workers),
    ]
    start, memory, journal = time.perf_counter(), [], Path(folder, f"{name}.journal")
    process = psutil.Popen(
        command, cwd=folder, stdout=subprocess.DEVNULL, stderr=subprocess.DEVNULL
    )
    while process.poll() is None:
        family = [process, *process.children()]
        memory.append(sum(member.memory_info().rss for member in family) / 2**20)
        if stop_at and journal.exists() and journal.read_bytes().count(b"\n") > stop_at:
            for member in family:
                member.kill()
        time.sleep(0.25)
    return time.perf_counter() - start, memory


if __name__ == "__main__":
    plan = {"method": "lhs", "samples": 1000, "vary": starter_case().optimise.vary}
    with tempfile.TemporaryDirectory() as folder:
        case = starter_case().replace({"study": plan, "mesh": {"chordwise": 12, "spanwise": 20}})
        bt.save_case(case, Path(folder, "case.toml"))
        one, memory = run(folder, "one.csv", 1)
        two, _ = run(folder, "two.csv", 2)
        run(folder, "killed.csv", 2, stop_at=400)
        run(folder, "killed.csv", 2)
        assert len({path.read_bytes() for path in Path(folder).glob("*.csv")}) == 1
    early, late = memory[len(memory) // 5], max(memory)
    print(f"one worker {one:.1f} s; two {two:.1f} s; killed and resumed, the same table")
    print_targets(
        [
            ("one worker / two", one / two, ">", 1.7),
            ("memory, peak / at a fifth", late / early, "<", 1.1),
        ]
    )
