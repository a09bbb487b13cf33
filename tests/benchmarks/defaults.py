"""The automatic surge run and the search, against longer and finer runs, on many seeded stations:
python installer/start.py --tool tests.benchmarks.defaults [FIRST_SEED] [COUNT]"""

import collections
import sys
from concurrent.futures import ThreadPoolExecutor

from hydrodesk.core.progress import Progress
from hydrodesk.core.surge.run import CORES, broken_limits, run_once
from hydrodesk.core.surge.search import search
from hydrodesk.core.surge.sizables import sizables
from hydrodesk.core.surge.variants import variants_of
from tests.mains import UNSURE, departures, random_station


def agreement(seed):
    gaps, run = departures(random_station(seed))
    said = UNSURE & {each.code for each in run.findings}
    outcome = ("agrees" if max(gaps) <= 0.1 else "DIFFERS") + (", and says that it is unsure" if said else "")
    print(f"{seed}: longer {gaps[0]:.1%}, finer {gaps[1]:.1%}: {outcome}", flush=True)
    return outcome


def sizing(seed):
    """Of the station's vessel, or else of its flywheels. The answer is run six times as long, from every state."""
    station = random_station(seed)
    case = station.surge_cases[0]
    sizable = sizables(station, case)[0]
    found, outcome = search(station, [case.id], sizable, sizable.usual_range, Progress()), "nothing is safe"
    if answer := found.answer:
        faults = []
        for each in variants_of(answer.design, case):
            end = float(run_once(each.design, case, Progress(), aged=each.aged).time[-1])
            faults += broken_limits(run_once(each.design, case.replace(duration=6 * end), Progress(), aged=each.aged))
        outcome = "NOT SAFE" if any(sizable.answers_for(each, answer.design) for each in faults) else "safe"
    print(f"{seed}: {sizable.label} {answer and answer.value}: {outcome}", flush=True)
    return outcome


if __name__ == "__main__":
    first, count = map(int, [*sys.argv[1:], *(0, 200)[len(sys.argv) - 1 :]])
    with ThreadPoolExecutor(CORES) as pool:
        print(dict(collections.Counter(pool.map(agreement, range(first, first + count)))))
    print(dict(collections.Counter(map(sizing, range(first, first + count // 4)))))
