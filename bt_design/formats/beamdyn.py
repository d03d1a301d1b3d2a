"""BeamDyn's blade input file."""

from bt_design.arrays import Floats
from bt_design.formats.text import one_line


def beamdyn_blade(radius: Floats, stiffness: Floats, mass: Floats, title: str) -> str:
    """Section matrices in the blade's own axes, so the key points lie on z with no twist."""
    length = radius[-1] - radius[0]
    lines = [
        " ------- BEAMDYN V1.00.* INDIVIDUAL BLADE INPUT FILE --------------------------",
        f"Key points: straight along z for {length:.9g} m, initial_twist 0. {one_line(title)}",
        " ---------------------- BLADE PARAMETERS --------------------------------------",
        f"{len(radius)}   station_total    - Number of blade input stations (-)",
        "0   damp_type        - Damping type: 0: no damping; 1: damped",
        " ---------------------- DAMPING COEFFICIENT------------------------------------",
        "   mu1   mu2   mu3   mu4   mu5   mu6",
        "   (-)   (-)   (-)   (-)   (-)   (-)",
        "   0.0   0.0   0.0   0.0   0.0   0.0",
        " ---------------------- DISTRIBUTED PROPERTIES---------------------------------",
    ]
    for r, *matrices in zip(radius, stiffness, mass):
        lines.append(f"{(r - radius[0]) / length:.8f}")
        for matrix in matrices:
            lines += [*(" ".join(f"{value: .8e}" for value in row) for row in matrix), ""]
    return "\n".join(lines) + "\n"
