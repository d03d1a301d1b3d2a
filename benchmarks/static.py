"""A static solve of the cored tank blade on 16,340 shells, beside CalculiX and pyfe3d."""

import json
import resource
import subprocess
import sys
import tempfile
from pathlib import Path

import numpy as np

import bt_design as bt
from benchmarks import peer_calculix, peer_pyfe3d
from benchmarks.common import agree, best_time, isolated, print_targets
from benchmarks.tank_blade import LARGE, meshed
from bt_design.analysis.build.structure import Structure
from bt_design.analysis.structural.bend_loads import applied_loads
from bt_design.memo import forget
from bt_design.recycling import release
from validation.exports import tip_of


def _twist(structure, displacement):
    return np.degrees(structure.sections.twist(displacement)[-1])


def _childrens_megabytes():
    return resource.getrusage(resource.RUSAGE_CHILDREN).ru_maxrss / 1024


def ours():
    """From the case to displacements, with no result and no memory kept from an earlier build."""
    case = meshed(LARGE)

    def solve():
        forget()
        release()
        structure = Structure(case)
        moved = structure.fem.solve(applied_loads(structure))
        return _twist(structure, moved), len(structure.mesh.quads)

    return best_time(solve, 5)


def pyfe3d():
    structure = Structure(meshed(LARGE))
    seconds, moved, solver = peer_pyfe3d.fastest(structure.fem, applied_loads(structure))
    return seconds, _twist(structure, moved), solver


def calculix():
    structure = Structure(meshed(LARGE))
    deck = peer_calculix.deck(structure, quadratic=False)
    seconds, rows = peer_calculix.run(deck, threads=2, repeats=2)
    movement = {int(row[0]) - 1: row[1:] for row in rows}
    return seconds, tip_of(structure, movement)[1], _childrens_megabytes()


def nine_speeds():
    """The whole command, from start to exit."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "case.toml")
        speeds = {"operation.flow_speed": np.linspace(0.5, 1.3, 9)}
        bt.save_case(meshed(LARGE).replace(speeds), path)
        command = [sys.executable, "-m", "bt_design", "run", path, "--json"]
        seconds, done = best_time(lambda: subprocess.run(command, capture_output=True, check=True))
    assert len(json.loads(done.stdout)["points"]) == 9
    return seconds, _childrens_megabytes()


if __name__ == "__main__":
    (seconds, (twist, shells)), memory = isolated(ours)
    (ccx, ccx_twist, ccx_memory), _ = isolated(calculix)
    (peer, peer_twist, solver), _ = isolated(pyfe3d)
    (whole, whole_memory), _ = isolated(nine_speeds)
    assert shells >= 16_340
    agree("tip twist against CalculiX S4", twist, ccx_twist, 0.03)
    agree("tip twist against pyfe3d", twist, peer_twist, 0.02)
    print(f"{shells:,} shells: ours {seconds:.2f} s, {memory:.0f} MB; nine speeds {whole:.2f} s")
    print(f"CalculiX with SPOOLES on two threads {ccx:.1f} s, {ccx_memory:.0f} MB")
    print(f"pyfe3d with {solver} {peer:.2f} s")
    print_targets(
        [
            ("CalculiX S4 / ours", ccx / seconds, ">", 20),
            ("pyfe3d with its best solver / ours", peer / seconds, ">", 1),
            ("nine speeds / CalculiX S4", whole / ccx, "<", 0.15),
            ("nine speeds, peak memory (MB)", whole_memory, "<", 1000),
        ]
    )
