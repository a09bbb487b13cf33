"""Twenty years of 15-minute readings, beside pandas: python installer/start.py --tool tests.benchmarks.reading"""

import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import numpy as np
import pandas as pd

from hydrodesk.exchange.tables.flows.record import FLOWS
from hydrodesk.exchange.tables.sources import read_sheets

ROWS, ROUNDS = 701_280, 5
FORMS = {
    "Time stamp and flow": ("time,discharge (m3/s)", "{0} {1},{2}", {}),
    "As the USGS gives it": (
        "# Discharge, cubic feet per second\nagency_cd\tsite_no\tdatetime\ttz_cd\t1_00060\t1_00060_cd",
        "USGS\t03335000\t{0} {1}\tEST\t{2}\tA",
        {"sep": "\t", "comment": "#"},
    ),
    "Semicolons and decimal commas": ("Datum;Zeit;Abfluss (m3/s)", "{3};{1};{4}", {"sep": ";", "decimal": ","}),
    "Every cell quoted": ('"Date","Flow (m3/s)","Quality"', '"{0}T{1}:00Z","{2}","Good"', {}),
    "Parted by spaces": ("Date Time Q(m3/s)", "{0} {1} {2}", {"sep": r"\s+"}),
}
PEAK = "import sys; from hydrodesk.cli import main\ntry: main()\nfinally: print({}, file=sys.stderr)"


def write(path, heading, row):
    stamps = (np.datetime64("2001-01-01T00:00") + np.arange(ROWS) * np.timedelta64(15, "m")).astype(str)
    flows = np.exp(2 + np.sin(np.arange(ROWS) / 5580) + np.random.default_rng(1).normal(0, 0.05, ROWS)).round(3)
    with path.open("w", encoding="utf-8") as file:
        print(heading, file=file)
        for stamp, flow in zip(stamps.tolist(), map(str, flows.tolist()), strict=True):
            day_first = f"{stamp[8:10]}.{stamp[5:7]}.{stamp[:4]}"
            print(row.format(stamp[:10], stamp[11:], flow, day_first, flow.replace(".", ",")), file=file)
    return flows.mean()


def peak_mb(path):
    """Of the whole command, as Linux counts it. A child's own high-water mark does not include its parent's."""
    code = PEAK.format("[line.split()[1] for line in open('/proc/self/status') if line.startswith('VmHWM')][0]")
    done = subprocess.run(
        [sys.executable, "-c", code, "read", "flows", path], capture_output=True, text=True, check=True
    )
    return int(done.stderr) / 1024


def timed(work, *arguments, **options):
    began = time.perf_counter()
    result = work(*arguments, **options)
    return time.perf_counter() - began, result


def read(path):
    return FLOWS.read(read_sheets(path), "River").result


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as folder:
        for name, (heading, row, options) in FORMS.items():
            mean = write(path := Path(folder, "river.csv"), heading, row)
            rounds = [(timed(read, path), timed(pd.read_csv, path, **options)[0]) for _ in range(ROUNDS)]
            in_cfs = 0.3048**3 if "feet" in heading else 1
            assert abs(rounds[0][0][1].to_dict()["mean_flow"] / in_cfs / mean - 1) < 1e-6
            seconds = statistics.median(ours for (ours, _), _ in rounds)
            ratio = statistics.median(ours / theirs for (ours, _), theirs in rounds)
            size = path.stat().st_size / 1e6
            print(f"{name}, {size:.0f} MB: {seconds:.2f} s, {ratio:.1f} times pandas, peak {peak_mb(path):.0f} MB")
