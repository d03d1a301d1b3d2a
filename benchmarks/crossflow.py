"""A 20-point cross-flow curve, in builds of the default axial blade."""

import numpy as np

import bt_design as bt
from benchmarks.common import best_time, print_targets
from validation.murray import starter_case

if __name__ == "__main__":
    rotor = {
        "blades": 3,
        "radius": 0.5,
        "height": 1.0,
        "chord": 0.14,
        "airfoil": "naca0021",
        "mount": 0.5,
    }
    operation = {"flow_speed": 1.0, "tsr": np.linspace(1, 3, 20)}
    case = bt.Case(
        fluid={"density": 1e3},
        crossflow=rotor,
        operation=operation,
        channel={"width": 3.66, "depth": 2.44},
    )
    curve, build = best_time(bt.Model(case).run)[0], best_time(lambda: bt.Model(starter_case()))[0]
    print(f"curve {curve:.2f} s, build {build:.2f} s")
    print_targets([("curve / build", curve / build, "<", 5)])
