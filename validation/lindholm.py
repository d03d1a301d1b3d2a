"""A square steel cantilever in air and in water (Lindholm et al. 1965)."""

import bt_design as bt
from validation.common import Check, data_rows, report


def wet_plate():
    rows = data_rows("structures/lindholm_wet_plate.csv")
    case = bt.Case(
        fluid=bt.Fluid(density=1000.0),
        materials={"steel": bt.Material(E=206e9, nu=0.3, density=7850.0)},
        plate=bt.Plate(length=10.0, width=10.0, plies=[bt.Ply(material="steel", thickness=0.238)]),
    )
    modes = bt.Model(case).modes(len(rows))
    for row, ratio in zip(rows, modes.wet_hz / modes.dry_hz):
        name = f"mode {row['mode']}, wet over dry"
        yield Check(f"{name}: test", ratio, float(row["wet_test"]) / float(row["dry_test"]), 0.15)
        yield Check(f"{name}: COMSOL", ratio, float(row["wet_comsol"]) / float(row["dry_comsol"]))


if __name__ == "__main__":
    report("lindholm", wet_plate)
