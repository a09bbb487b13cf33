"""EPANET as the peer."""

import shutil
import tempfile
import warnings
from pathlib import Path

import numpy as np
from epanet import toolkit


class Epanet:
    """Heads in m and flows in m³/s, at each of its times."""

    def __init__(self, path, *, whole_run=False, damping=0.0):
        project = toolkit.createproject()
        with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
            copy = shutil.copy(path, Path(folder, "net.inp"))
            toolkit.open(project, str(copy), str(Path(folder, "net.rpt")), "")
            toolkit.setdemandmodel(project, toolkit.DDA, 0, 0.1, 0.5)
            for option, value in ((toolkit.ACCURACY, 1e-5), (toolkit.TRIALS, 500), (toolkit.DAMPLIMIT, damping)):
                toolkit.setoption(project, option, value)
            self._run(project, whole_run)
            toolkit.deleteproject(project)

    def _run(self, project, whole_run):
        unit = toolkit.getflowunits(project)
        length = 0.3048 if unit < toolkit.LPS else 1.0
        flow = 0.3048**3 / (1, 448.831, 0.64632, 0.5382, 1.9837, 28.317, 1699.0, 2.4466, 101.94, 2446.6, 0.028317)[unit]
        nodes, links = (
            range(1, toolkit.getcount(project, each) + 1) for each in (toolkit.NODECOUNT, toolkit.LINKCOUNT)
        )
        names = {n: toolkit.getnodeid(project, n) for n in nodes}
        tanks = [n for n in nodes if toolkit.getnodetype(project, n) == toolkit.TANK]
        toolkit.openH(project)
        toolkit.initH(project, 0)
        self.times, self.levels = [], {names[n]: [] for n in tanks}
        while True:
            self.times.append(toolkit.runH(project))
            if len(self.times) == 1:
                self.converged = toolkit.getstatistic(project, toolkit.ITERATIONS) <= 500
                self.heads = {names[n]: length * toolkit.getnodevalue(project, n, toolkit.HEAD) for n in nodes}
                self.flows = {
                    toolkit.getlinkid(project, n): flow * toolkit.getlinkvalue(project, n, toolkit.FLOW) for n in links
                }
            for n in tanks:
                self.levels[names[n]].append(length * toolkit.getnodevalue(project, n, toolkit.HEAD))
            if not whole_run or toolkit.nextH(project) <= 0:
                break

    def gaps(self, solution):
        """The worst head, and the worst flow as a share of the largest. Spaces in names stand for underscores."""
        heads = [
            abs(each.head - self.heads[id.replace(" ", "_")])
            for id, each in solution.nodes.items()
            if each.head is not None
        ]
        flows = [abs(each.flow - self.flows[id.replace(" ", "_")]) for id, each in solution.links.items()]
        return max(heads), max(flows) / max(*map(abs, self.flows.values()), 1e-4)

    def level_gaps(self, run):
        """For each tank, at every hour."""
        hours = np.arange(0, self.times[-1] + 1, 3600)
        return {
            id: np.abs(np.interp(hours, self.times, each) - np.interp(hours, run.time, run.head(id)))
            for id, each in self.levels.items()
        }
