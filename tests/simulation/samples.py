"""Writes the simulated samples: python -m tests.simulation.samples"""

from dataclasses import replace
from pathlib import Path

import trialeval
from tests.simulation.ballast import SAMPLE_SEED, BallastTrial, model_test
from tests.simulation.track import phone, sail_protocol
from tests.simulation.trials import latest_text

from .cases import FLAT
from .logs import as_csv, log_rows, sail_day
from .quasi_steady import Test, file_text, log_text, model_of, sail_test
from .series import sister_series, trim_series
from .ship import KNOT, Ship
from .trials import Block, Day, clock, particulars, sail, size_of
from .workbook import write_workbook

FOLDER = Path(__file__).parents[2] / "sample_trials"
SHIP = Ship()
LIGHT_SHIP = replace(SHIP, draught=7.0, wake=0.37, windage=880.0, top_speed=16.3 * KNOT)
SHIP_BLOCK = size_of(SHIP) | {"shaft_height": "3.7 m"}
POWER = 6_500_000


def sample(ship, runs, remark, title, /, **keys):
    truth = f"# The true speed at {POWER / 1e3:.0f} kW is {ship.speed_at(POWER) / KNOT:.3f} kn.\n"
    contract = {"power": f"{POWER / 1e3:.0f} kW", "speed": "14.2 kn"}
    head = f"# Simulated data. {remark}\n{truth}title: {title}\n"
    return head + latest_text(ship, runs, **FLAT | {"contract": contract} | keys)


def six_runs():
    day = Day(interval=1.0)
    conventions = {"current": {"model": "tide", "high_tide": clock(day.high_tide)}, "water": "polynomial"}
    runs = sail(SHIP, day, (0.5, 0.75, 1.0), noise=0.5, seed=1)
    remark = "Three double runs, with the time of high tide known."
    return sample(SHIP, runs, remark, "Simulated bulk carrier, six runs", conventions=conventions)


def two_trims():
    day, later = Day(start=6.0, interval=0.7, wind=8.0), Day(start=13.5, interval=0.6, wind=8.0)
    shared = {"date": "2026-05-12", "ship": SHIP_BLOCK}
    remark = "The deeper of two trims, sailed in the morning."
    yield sample(
        SHIP,
        sail(SHIP, day, (0.45, 0.55, 0.65, 0.75, 0.88, 1.0), noise=0.5, seed=4),
        remark,
        "Simulated bulk carrier, deep aft",
        **shared,
        trial={"draught_aft": "11.0 m"},
        conventions={"water": "polynomial"},
    )
    runs = sail(LIGHT_SHIP, later, (0.45, 0.55, 0.65, 0.75, 0.88, 1.0), noise=0.5, seed=3)
    for run, loss in zip(runs[::2], (0.01, 0.02, 0.05, 0.06, 0.11, 0.12)):
        run.power *= 1 - loss
        run.speed_over_ground -= run.true_speed * loss / 2
    yield sample(
        LIGHT_SHIP,
        runs,
        "The propeller draws air upwind, so these runs cannot give the current.\n"
        "# It comes from the other trim, and so does the wind parameter.",
        "Simulated bulk carrier, light aft",
        **shared,
        trial={"draught_aft": "7.2 m"},
        contract={"power": f"{POWER / 1e3:.0f} kW", "speed": "15.3 kn"},
        exclude=[{"runs": "1, 3, 5, 7, 9, 11", "reason": "the propeller ventilates upwind"}],
        conventions={
            "current": {"from": "simulated_trim_deep.yaml"},
            "water": "polynomial",
            "fixed": {"wind": {"from": "simulated_trim_deep.yaml"}},
        },
    )


def with_particulars():
    height, bow_length = 1.0, 30.0
    # The waves' drag is that of STAwave-1, so the sample shows the chain at work and cannot confirm it.
    drag = SHIP.density * 9.81 * height**2 * SHIP.beam * (SHIP.beam / bow_length) ** 0.5 / 16
    runs = sail(SHIP, Day(), noise=0.5, seed=6, head_sea_resistance=drag)
    laden = replace(SHIP, draught=12.0, wake=0.31, windage=720.0, top_speed=15.3 * KNOT, wave_share=0.21)

    def tested(ship):
        rows = (f"{speed}, {ship.steady(speed * KNOT)[1] / 1030:.0f}\n" for speed in range(11, 18))
        return Block("speed [kn], power [kW]\n" + "".join(rows))

    hull = particulars(SHIP) | {
        "bow_length": f"{bow_length:.0f} m",
        "wetted_area": f"{SHIP.wetted_area:.0f} m2",
        "waterplane_area": f"{0.88 * SHIP.length * SHIP.beam:.0f} m2",
        "anemometer_height": "10 m",
    }
    conditions = {"draught_aft": "11 m", "draught_fore": "11 m", "displacement": f"{SHIP.volume:.0f} m3"}
    return sample(
        SHIP,
        runs,
        "With every particular of the traditional method; the model tests are 3 % optimistic.\n"
        f"# At the contract draught, the true speed is {laden.speed_at(POWER) / KNOT:.3f} kn.",
        "Simulated bulk carrier, full particulars",
        ship=SHIP_BLOCK | hull,
        trial=conditions | {"water_depth": "150 m", "water_density": "1026 kg/m3", "water_temperature": "15 degC"},
        sea=Block("height [m], angle [deg]\n" + f"{height}, 10\n{height}, -170\n" * 5),
        conventions={"water": "polynomial"},
        model_tests={"trial_draught": tested(SHIP), "contract_draught": tested(laden)},
        traditional={"reference_displacement": f"{SHIP.volume:.0f} m3"},
    )


def with_clause():
    trial = BallastTrial(SAMPLE_SEED)
    head = (
        "# Simulated data. She is tried in ballast, in cold and shallow water. The model tests are 3 % optimistic.\n"
        f"# At the contract's power and conditions, the true speed is {trial.truth:.3f} kn.\n"
        "title: Simulated bulk carrier in ballast\ndate: 2026-02-12\n"
    )
    text = trial.text(
        ship={"name": "Simulated Carrier", "hull_number": "1042", "imo_number": "0000000"},
        trial={"yard": "Simulated yard", "owner": "Simulated owner", "place": "Simulated sea area"},
        instruments={"shaft_power": "1 %"},
        eedi={"draught": "contract"},
    )
    remark = "# The EEDI's draught is the summer load line. It is seldom the contract's, as it is for this ship.\n"
    text = text.replace(
        "eedi:\n", f"{remark}# Give it a table of its own, `eedi_draught`, and write `draught: eedi`.\needi:\n"
    )
    tests = {"ballast": model_test(trial.ballast), "design": model_test(trial.design)}
    tables = {f"simulated_model_test_{name}.csv": f"# Simulated data.\n{table}" for name, table in tests.items()}
    track = phone(sail_protocol(trialeval.load(FOLDER / "simulated_ballast.yaml").runs), step=30)
    return {"simulated_ballast.yaml": head + text, **tables, "simulated_track.gpx": track}


def planning():
    remark = "# Simulated data. A trial that is yet to be sailed.\ntitle: Simulated bulk carrier, before her trial\n"
    expected = {"wind": "7 m/s", "wind_angle": "10 deg", "sea": "0.6 m", "highest_power": "8600 kW"}
    contract = {"power": f"{POWER / 1e3:.0f} kW", "speed": "14.2 kn"}
    before = latest_text(SHIP, [], contract=contract, expected=expected)
    runs = sail(SHIP, Day(interval=1.0), (0.55, 0.8), seed=8)
    begun = sample(
        SHIP,
        runs,
        "Two double runs have been sailed.",
        "Simulated bulk carrier, during her trial",
        expected={"highest_power": "8600 kW"},
    )
    return {"simulated_plan.yaml": remark + before[: before.index("runs: |")], "simulated_on_board.yaml": begun}


def series():
    files = {}
    for name, members in (("trims", trim_series(1)[0]), ("sisters", sister_series(2, 3, odd=0.2))):
        for number, (ship, text) in enumerate(members, 1):
            speed = round(members[0][0].speed_at(0.75 * members[0][0].full_power) / KNOT)
            truth = f"The true power at {speed} kn is {ship.steady(speed * KNOT)[1] / 1e3:.0f} kW."
            files[f"simulated_{name}_{number}.yaml"] = f"# Simulated data. One of three {name}. {truth}\n{text}"
    return files


def logged_day():
    rows = log_rows(sail_day(SHIP, Day(), seed=2), every=10)
    remark = "Five double runs, found in a logger's record."
    trial = sample(SHIP, [], remark, "Simulated bulk carrier, from its log", conventions={"water": "polynomial"})
    return "# Simulated data.\n" + as_csv(rows), trial[: trial.index("runs: |")] + "log: simulated_log.csv\n"


def quasi_steady(test, title, **keys):
    ship, record = test.ship, sail_test(test)
    speed = record["speed"].mean() - test.current
    power, resistance = ship.steady(speed)[1], ship.water_resistance(speed) + ship.air_resistance(speed)
    head = (
        f"# Simulated data. At {speed / KNOT:.3f} kn in still air, the true power is {power / 1e3:.4g} kW\n"
        f"# and the resistance {resistance / 1e3:.4g} kN. The wake is {ship.wake:.2f}, and the thrust deduction "
        f"{ship.thrust_deduction}.\ntitle: {title}\n"
    )
    rows = log_text(record, is_model=ship.diameter < 1, every=4).splitlines()
    return head + file_text(test, None, **keys) + "log: |\n" + "".join(f"  {row}\n" for row in rows)


def samples():
    (deep, light), (log, logged_trial) = two_trims(), logged_day()
    return {
        "simulated_six_runs.yaml": six_runs(),
        "simulated_trim_deep.yaml": deep,
        "simulated_trim_light.yaml": light,
        "simulated_particulars.yaml": with_particulars(),
        **with_clause(),
        **planning(),
        **series(),
        "simulated_log.csv": log,
        "simulated_logged_trial.yaml": logged_trial,
        "simulated_quasi_steady.yaml": quasi_steady(
            Test(SHIP, current=0.4 * KNOT, wind=(5.0, 5.0), noise=0.5),
            "Simulated bulk carrier, saw-tooth test",
            current=None,
            calibration="simulated_trim_deep.yaml",
        ),
        "simulated_quasi_steady_model.yaml": quasi_steady(
            Test(model_of(SHIP), period=30.0, noise=0.5), "Simulated model of the bulk carrier"
        ),
    }


if __name__ == "__main__":
    for name, text in samples().items():
        (FOLDER / name).write_text(text, encoding="utf-8", newline="\n")
    write_workbook(FOLDER / "simulated_protocol.xlsx")
