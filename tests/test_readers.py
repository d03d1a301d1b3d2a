import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx

import bt_design as bt
from bt_design.foils.shape import named_shape
from bt_design.formats.blade_table import station_keys
from bt_design.formats.measured import read_bend_table, read_performance
from bt_design.formats.polars import read_polars
from bt_design.formats.schema.structure import StationFile
from bt_design.formats.shapes import read_shape
from bt_design.formats.time_series import read_record, read_speeds
from validation.common import data

POLAR = "alpha,cl,cd,cm\n-5,-0.25,0.02,-0.1\n0,0.3,0.01,-0.1\n10.5,1.25,0.03,-0.08\n"
AERODYN = "1 NumTabs\n2.5 Re\n2 NumAlf\n! Alpha Cl Cd Cpmin\n-5 -0.2 0.02 -1.5\n10 1.2 0.03 -4\n"


@pytest.fixture
def file(tmp_path):
    def write(text, encoding="utf-8"):
        (tmp_path / "in.txt").write_bytes(text.encode(encoding))
        return tmp_path / "in.txt"

    return write


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        (POLAR, "utf-8-sig"),
        (POLAR.replace("\n", "\r\n").replace(",", "\t"), "utf-16"),
        (POLAR, "utf-16-be"),
        ("Profil é\n\n" + POLAR.replace("alpha", "Alpha (°)").upper(), "cp1252"),
        (POLAR.replace(",", ";").replace(".", ",").replace("\n", ";;\n;;;\n"), "utf-8"),
        (POLAR.replace(",", "   ").replace(".", ",").replace("alpha", "# AoA [deg]"), "utf-8"),
        (
            '"' + POLAR.strip().replace(",", '","').replace(".", ",").replace("\n", '"\n"') + '"',
            "utf-8",
        ),
        (POLAR.replace("cm\n", "cm\ndeg,-,-,-\n").replace("-0.", "−0."), "utf-8"),
        (POLAR.split("\n", 1)[1], "utf-8"),
        (
            "cd,CM,α,C_L\n0.03,-0.08,10.5,1.25\n0.01,-0.1,0,0.3\n0.02,-0.1,-5,-0.25\n0.01,-0.1,0,0.3",
            "utf-8",
        ),
    ],
)
def test_a_polar_as_people_save_it(file, text, encoding):
    (polar,) = read_polars(file(text, encoding)).polars
    assert np.degrees(polar.alpha) == approx([-5, 0, 10.5])
    assert polar.values[:, :3] == approx(
        np.array([[-0.25, 0.02, -0.1], [0.3, 0.01, -0.1], [1.25, 0.03, -0.08]])
    )


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (POLAR + "0,0.4,0.01,-0.1\n", "lines 3 and 5 give different values"),
        (POLAR.replace("0.3,", "O.3,"), "line 3, column cl: 'O.3' is not a number"),
        (POLAR.replace("1.25", "NaN"), "line 4, column cl"),
        (POLAR.replace("-5,", "-0.087,").replace("10.5", "0.183"), "look like radians"),
        (POLAR.replace("cl,cd", "cd,cl"), "drag coefficient is negative"),
        (POLAR.replace("cd", "cx"), "must name alpha, cl and cd"),
        (AERODYN.replace("2 NumAlf", "3 NumAlf"), "NumAlf is 3"),
        ("", "is empty"),
    ],
)
def test_a_bad_polar_names_the_cause(file, text, message):
    with pytest.raises(bt.InputError, match=f"in.txt: .*{message}"):
        read_polars(file(text))


@pytest.mark.parametrize("heading", ["! Alpha Cl Cd Cpmin\n", "", "! Alpha Cl Cd Cm\n"])
def test_aerodyn_millions_and_cpmin(file, heading):
    (polar,) = read_polars(file(AERODYN.replace("! Alpha Cl Cd Cpmin\n", heading))).polars
    assert polar.reynolds == 2.5e6 and not polar.has("cm") and polar.values[1, 3] == -4


NAN = float("nan")


@pytest.mark.parametrize(
    ("name", "tables", "reynolds", "alpha", "row"),
    [
        ("formats/BW3_XFOIL_polar.dat", 1, 5e4, -10, [-0.3893, 0.13736, -0.0165, NAN]),
        ("formats/NACA0012_example_polar.txt", 1, 1e6, -17, [-1.346, 0.06063, -0.0222, -10.2816]),
        ("formats/xf-n0012-il-1000000.csv", 1, 1e6, 18.5, [1.2284, 0.10229, 0.0008, NAN]),
        ("formats/FFA-W3-211_FFA-W3-211_Polar_RE1.00E+07.plr", 1, 1e7, -180, [0, 0.05, 0, NAN]),
        ("formats/NACA6_0240.dat", 1, 8e6, -170, [0.4065, 0.01, NAN, -1]),
        ("rm1/Airfoils/NACA6_0240.dat", 7, 2e6, -170, [0.312, 0.01, NAN, -1]),
        ("bahaj/NACA63815.dat", 1, 2e6, -170, [0.5811, 0.01, NAN, -1.6]),
        ("s809/S809_AD15.dat", 1, None, -170, [0.2211, 0.8349, 0.4, NAN]),
        ("symmetric_naca/NACA_0021.dat", 11, 1e4, -175, [0.66, 0.055, 0, NAN]),
    ],
)
def test_files_of_other_tools(name, tables, reynolds, alpha, row):
    polars = read_polars(data(name)).polars
    assert len(polars) == tables and polars[0].reynolds == approx(reynolds or polars[0].reynolds)
    assert polars[0].at(np.radians([alpha]))[0] == approx(row, nan_ok=True, abs=1e-9)


def test_public_shapes_and_radian_tables():
    selig, lednicer = (
        read_shape(data(f"formats/{name}")) for name in ("n63415.dat", "NACA 632-415.txt")
    )
    assert selig.heights == approx(lednicer.heights) and selig.thickness == approx(0.15, abs=1e-3)
    blunt = read_shape(data("formats/FFA-W3-211.afl"))
    assert blunt.thickness == approx(0.211, abs=1e-3) and blunt.heights[:, -1] == approx(
        [0.00131, -0.00131], abs=1e-6
    )
    assert read_shape(data("rm1/Airfoils/NACA6_1000_coords.txt")).thickness == approx(1, abs=0.01)
    with pytest.raises(bt.InputError, match="radians"):
        read_polars(data("s814/static_aerofoil_S814.csv"))
    (polar,) = read_polars(data("s814/static_aerofoil_S814.csv"), angle_unit="rad").polars
    assert polar.at(np.zeros(1))[0, 0] == 0.38
    source = StationFile(file="", angle_unit="rad")
    assert station_keys(source, data("flowave/turbine_SupGen.csv"), {}, 0)["twist_deg"][
        0
    ] == approx(19)


def test_one_shape_in_every_layout(file):
    points = named_shape("naca4415").outline(30)
    lednicer = np.vstack([points[30::-1], points[30:]])
    layouts = {
        "": [
            points,
            points[::-1],
            100 * points,
            points + [3, -2],
            np.repeat(points, 2, axis=0),
            lednicer,
        ],
        "31. 31.\n\n": [lednicer],
        "62 NumCoords\n0.25 0\n": [points],
    }
    shapes = [
        read_shape(file("NACA 4415\n" + head + "".join(f"{x} {y}\n" for x, y in rows)))
        for head, options in layouts.items()
        for rows in options
    ]
    for shape in shapes:
        assert shape.heights == approx(shapes[0].heights, abs=1e-7)
    assert shapes[0].heights == approx(named_shape("naca4415").heights, abs=5e-4)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("Radius (mm);Chord [cm];Twist °\n400;3;5\n100;6;20,5\n", {}),
        ("r/R,c/R,twist_rad\n0.25,0.15,0.35779249666\n1,0.075,0.0872664626\n", {"tip_radius": 0.4}),
        (
            "2 NumBlNds\nBlSpn BlTwist BlChord\n(m) (deg) (m)\n0 20.5 0.06\n0.3 5 0.03\n1 1 1",
            {"root_radius": 0.1},
        ),
    ],
)
def test_station_tables(rigid, file, text, keys):
    blade = rigid.replace({"blade.table": {"file": str(file(text))} | keys}).blade
    assert blade.radius + blade.chord + blade.twist_deg == approx([0.1, 0.4, 0.06, 0.03, 20.5, 5])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("r,chord,twist\n0.1,0.06,0.35\n0.4,0.03,0.09\n", "radians or degrees"),
        ("r,chord,twist\n0.1,60,20\n0.4,30,5\n", "looks like mm"),
        (
            "r,chord,twist,foil\nn/a,0.06,20,a\n0.2,0.05,9,a\n0.4,0.03,5,a\n",
            "line 2, column radius",
        ),
        ("r/R,chord\n0.25,0.06\n1,0.03\n", "tip_radius"),
    ],
)
def test_ambiguous_station_tables(rigid, file, text, message):
    with pytest.raises(bt.InputError, match=message):
        rigid.replace({"blade.table": str(file(text))})


def test_oversized_input_is_refused(rigid, file):
    path = file("")
    with path.open("wb") as huge:
        huge.truncate(10**9)
    for changes in (
        {"airfoils.S814.polar": str(path)},
        {"blade": {"radius": np.linspace(0.1, 1, 5000), "chord": 0.1, "airfoil": "S814"}},
        {"operation": {"flow_speed": 1000 * [1.0], "tsr": 1000 * [4.0]}},
    ):
        with pytest.raises(bt.InputError, match="the limit is"):
            bt.Model(rigid.replace(changes))


WORDS = [
    "alpha",
    "cl",
    "cd",
    "x",
    "y",
    "r",
    "chord",
    "tsr",
    "cp",
    "load",
    "twist (deg)",
    "NumAlf",
    "NumCoords",
    "Re =",
]
PIECES = st.sampled_from([*WORDS, *'012 ,;\t\n\n\n"#-.', "0 0\n", "1 0.1 0.2\n", "1e999", "EOT"])


@given(
    st.sampled_from([POLAR, AERODYN, "r,chord\n1,1\n", "1 0\n0 0\n.5 -.1\n", ""]),
    st.lists(PIECES),
    st.integers(0, 60),
)
def test_any_text_is_read_or_refused(tmp_path_factory, start, pieces, cut):
    path = tmp_path_factory.getbasetemp() / "fuzz.txt"
    path.write_text(start[:cut] + "".join(pieces) + start[cut:])
    readers = [read_polars, read_shape, read_bend_table, lambda p: read_performance(p, {})]
    for read in [*readers, lambda p: station_keys(StationFile(file=""), p, {}, 0.1)]:
        try:
            assert read(path)
        except bt.InputError as error:
            assert "fuzz.txt" in str(error)


@pytest.mark.parametrize("separator", [",", ";", "\t"])
def test_dated_records(file, separator):
    def dated(stamps, speeds=("1.5", "-1", "2")):
        return file(
            "".join(f"{a}{separator}{b}\n" for a, b in zip(("Time", *stamps), ("Speed", *speeds)))
        )

    stamps = "2024-03-13 23:50", "2024-03-14 00:00", "2024-03-14 00:20"
    assert np.array(read_record(dated(stamps))).tolist() == [[0, 600, 1800], [1.5, -1, 2]]
    assert read_speeds(dated(stamps))[1].tolist() == [600, 900, 1200]
    speeds, weights, (note,) = read_speeds(dated([f"13 Mar 2024 0{k}:00" for k in range(3)]))
    assert (speeds.tolist(), weights.tolist()) == ([1.5, -1, 2], [1, 1, 1]) and "even" in note
    with pytest.raises(bt.InputError, match="line 2"):
        read_speeds(dated(stamps, ("slack", "1", "2")))


def test_a_file_that_changes_is_read_again(file):
    for lift in (1.0, 1.5):
        (polar,) = read_polars(file(f"alpha,cl,cd\n-10,-1,0.01\n10,{lift},0.01\n")).polars
        assert polar.values[1, 0] == lift


@pytest.mark.parametrize(
    "text",
    [
        "r\tchord\tnotes\ttwist\tt/c\n1.5\t1\t\t20\t24\n3\t0.5\t\t4\t18\n",
        "Radius (m),Chord (m),Twist angle (deg)\n1.5,1,20\n3,0.5,4\n",
        "r;c;β [°]\n1,5;1;20\n3;0,5;4\n",
        "r,c_m,Pitch (deg)\n1.5,1,20\n3,0.5,4\nMean,0.75,12\nMax,1,20\n",
        "Radius (m)  Chord (m)  Rel thickness  Twist  Cl\n1.5 1 24 20 0.9\n3 0.5 18 4 0.8\n",
    ],
)
def test_twist_is_found_under_its_heading(file, text):
    keys = station_keys(StationFile(file="x"), file(text), {}, 1.0)
    assert keys == {"radius": [1.5, 3], "chord": [1, 0.5], "twist_deg": [20, 4]}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("r,chord,gamma\n1.5,1,20\n3,0.5,4\n", "'gamma' is not read"),
        ('r,c (mm),twist\n1.5,"1,200",20\n3,700,4\n', "line 2, column chord: .*thousands"),
        ("r (mm);c;twist\n900;0,5;20\n1.500;0,4;4\n", "line 3, column radius: .*thousands"),
        ("r chord rel thickness twist\n1.5 1 24 20\n3 0.5 18 4\n", "5 headings stand over 4"),
    ],
)
def test_stations_that_could_be_misread_are_refused(file, text, message):
    with pytest.raises(bt.InputError, match=message):
        station_keys(StationFile(file="x"), file(text), {}, 1.0)


@pytest.mark.parametrize(
    "title",
    [
        "Re = 500,000",
        "Re: 500 000",
        "Re,500000",
        "Re = 500k",
        "Re = 0.5 million",
        "Re = 5×10⁵",
        "Re = 0,500 e 6",
        "Reynolds number 0.5M",
    ],
)
def test_a_reynolds_number_as_people_write_it(file, title):
    text = f"{title}\n{POLAR}Re = 1,000,000\n{POLAR.replace('cm', 'C_M')}"
    polars = read_polars(file(text)).polars
    assert [polar.reynolds for polar in polars] == [5e5, 1e6] and polars[1].has("cm")


def test_what_a_polars_further_columns_and_comments_mean(file):
    def polar(heading, *cells, comment=""):
        return read_polars(
            file(
                f"# {comment}\nalpha,cl,cd,{heading}\n-5,0,0.01,{cells[0]}\n10,1,0.02,{cells[1]}\n"
            )
        )

    assert polar("Re (x10^5)", 2, 2).polars[0].reynolds == 2e5
    assert polar("-Cpmin", 1, 3).polars[0].values[:, 3].tolist() == [-1, -3]
    assert not polar("Cpmin", 0, 0).polars[0].has("cpmin")
    assert not polar("cm", 0, 0, comment="Not yet corrected for stall delay").stall_delayed
    for column, message in ((("cm", 0, 30), "above 5"), (("cm (x100)", 1, 2), "multiples")):
        with pytest.raises(bt.InputError, match=message):
            polar(*column)


def test_measurements_with_gaps_keep_their_columns(file):
    found = read_performance(
        file("tsr\tcp\tct\tV (m/s)\n3\t\t0.6\t1\n4\t\t0.7\t1\n5\t0.4\tNaN\t2\n"), {}
    )
    assert [found["cp"][2], found["ct"][0], found["flow_speed"][2]] == [0.4, 0.6, 2]
    with pytest.raises(bt.InputError, match="line 3: a value is missing"):
        read_performance(file("tsr cp ct\n3 0.3 0.6\n4     0.7\n"), {})


def test_a_shape_from_a_drawing(file):
    shape = named_shape("naca4412")
    rows = [f"{-x} {y} 7" for x, y in shape.outline()]
    text = "\n".join(["Upper surface", *rows[:100], "Lower surface", *rows[100:]])
    assert read_shape(file(text)).heights == approx(shape.heights, abs=2e-4)


@pytest.mark.parametrize("title", ["Re = 500000 M = 0.1", "Re = 500000, k-omega", "Re = 0,500 Mio"])
def test_what_follows_a_reynolds_number_is_no_multiple(file, title):
    text = f"# {title}. No moment data, corrected for stall delay\n" + POLAR.replace(
        "cm", "Cm (25%)"
    )
    foil = read_polars(file(text))
    assert foil.polars[0].reynolds == 5e5 and foil.stall_delayed


def test_rows_and_columns_that_only_look_special(file):
    text = "airfoil;r;chord;twist\nmax chord;1,5;1,250;20\nSD-7037;100;0,5;4\n"
    assert station_keys(StationFile(file="x"), file(text), {}, 1.0)["chord"] == [1.25, 0.5]
    assert "flow_speed" not in read_performance(file("tsr,cp,u_std (m/s)\n3,0.3,0.03\n"), {})
    assert read_record(file("time speed  tow 3\n0 1\n1 2\n2 3\n"))[1].tolist() == [1, 2, 3]
