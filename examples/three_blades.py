"""Rigid, bend-twist and spring-pitched blades in one sea, by fatigue load and energy."""

from pathlib import Path

import bt_design as bt

SEA = {
    "depth": 40.0,
    "hub_height": 25.0,
    "shear_exponent": 1 / 7,
    "turbulence_intensity": 0.1,
    "turbulence_length": 15.0,
    "wave_spectrum": "jonswap",
    "wave_height": 2.5,
    "wave_period": 9.0,
}


def main(duration=600.0):
    case = bt.load_case(Path(__file__).with_name("full_scale.toml"))
    case = case.replace(
        {"operation.flow_speed": 2.0, "sea": SEA | {"duration": duration}, "model": {}}
    )
    rigid = case.replace({"blade.plies": [], "blade.core": None})
    spring = {"stiffness_per_deg": 30.0, "inertia": 5.0, "friction": 100.0}
    blades = {
        "rigid": rigid,
        "bend-twist": bt.pretwist(case, 2.0).case,
        "passive pitch": rigid.replace({"passive_pitch": spring, "blade.pitch_axis": 0.1}),
    }
    lives = {name: bt.fatigue(blade) for name, blade in blades.items()}
    return {
        name: (life.equivalent_root_moment, life.annual_energy_kwh) for name, life in lives.items()
    }


if __name__ == "__main__":
    for name, (load, energy) in main().items():
        print(
            f"{name:14} fatigue load {load / 1e3:5.1f} kN m, energy {energy / 1e3:5.0f} MWh a year"
        )
