"""The roles in a flow record, and the words that agencies use for them."""

import itertools
import re

from hydrodesk.exchange.tables.cell_kinds import is_value
from hydrodesk.exchange.tables.date_forms import month_named
from hydrodesk.exchange.tables.flows.units import OTHER_UNITS
from hydrodesk.exchange.tables.table import NOT_USED, Role
from hydrodesk.exchange.tables.words import Vocabulary, Words
from hydrodesk.model import quantities as q

ROLES = {
    "flow": Role("Flow", (q.FLOW,), other_units=tuple(OTHER_UNITS)),
    "date": Role("Date"),
    "time": Role("Time"),
    "year": Role("Year"),
    "water_year": Role("Water year"),
    "month": Role("Month"),
    "day": Role("Day"),
    "day_of_year": Role("Day of the year"),
    "minute": Role("Minute"),
    "series": Role("Gauge or parameter"),
    "unit": Role("Unit"),
    "flag": Role("Quality flag"),
    "revision": Role("Revision"),
    **NOT_USED,
}
DATE_ROLES = ("date", "time", "year", "water_year", "month", "day", "day_of_year", "minute")

DATE = Words("date* *datum* time* fecha data dato zeit* tid* дата 日期 年月日 日付 tarih period* epoch* day")
WATER_YEAR = Words("water_year wy hydro*_year hyd_year *hydrologi*_jahr abflussjahr ano_hidro* annee_hydro* season")
YEAR = Words("year yyyy yy yr jahr annee an ano anno jaar ar rok yil год 年")
MONTH = Words("month mm mo mon mnth monat mois mes mese maand manad miesiac ay месяц 月")
DAY = Words("day dd dy tag jour dia giorno dag dzien gun день число 日")
DAY_OF_YEAR = Words("doy day_of_year day_of_the_year julian* jday yday")
TIME = Words("time hour hh hr hhmm zeit uhrzeit stunde heure hora ora")
MINUTE = Words("minute min mi mm")
NOT_THE_READINGS_DATE = Words("modifi* updated created retrieved printed exported approv* prod maj end to bis fin till")

FLOW = Words(
    "flow flows flowrate streamflow inflow discharge* q qobs qd qm qmj qmnj runoff debit* *abfluss* *durchfluss* mq",
    "caudal* vazao vazoes gasto portata afvoer vannforing vattenforing przeplyw prutok virtaama расход* *流量* 00060",
)
LEVEL = Words(
    "stage level levels lvl height gh wl elevation depth h w 00065 *wasserstand* pegelstand hauteur niveau nivel cota",
    "cote tirante escala regua gauge_reading staff altura livello waterstand vannstand уровень *水位*",
)
LEVEL_IN_NOTES = Words(
    "stage water_level* river_level* daily_level* mean_level* gage_height gauge_height 00065 *wasserstand* cota cotas",
    "hauteur* niveau_d_eau nivel_d* livello waterstand vannstand уровень *水位*",
)
OTHER_QUANTITY = Words(
    "rain* precip* prcp temp* evapo* pet snow* conduct* turbid* ph oxygen sediment* ssc velocity area batt* volt*",
    "power energy lat* lon* easting northing altitude niederschlag pluie lluvia chuva 00010 00045 00095 weekday week",
)
EXTREME = Words(
    "max* min minim* peak* highest lowest high_flow low_flow qmax qmin hq nq *hochst* *niedrigst* crue massim*",
    "qix* qin* макс* мин* flood crest *spitze* pointe punta pico *最大* *最小* 00001 00002",
)
NOT_AS_GAUGED = Words(
    "base_flow environmental ecological residual compensation turbine* spill* abstraction* sim* qsim model* forecast*",
    "uncertain* error std* sd percentile* p10 p50 p90 q10 q50 q90 q95 median long_term normal cumul* upper_limit",
    "lower_limit design anomaly moving rolling",
)
SPOT = Words("instant* inst spot momentan*")
MEAN = Words("mean avg average *mittel* moy* media medio promedio mq 00003 *平均*")
VALUE = Words("value* val wert* valeur valor* valore verdi varde result* obs observ* reading* original calculated")
FLAG = Words(
    "flag* sym symbol* *status* statut qual qualif* qualit* qcode qc cd code grade approval remark* comment* note*",
    "validit* valid estimated completeness count",
)
NO_FLAG = Words("agency tz zone timezone country")
GAUGE = Words("station* site* gauge gage location* id river messstelle* pegel estacao* estacion stazione")
PARAMETER = Words("param* variable* measure grandeur* statistic* stat quantity")
UNIT = Words("unit* uom einheit unidad* unidade* enhet")
REVISION = Words("nivel_consistencia revision")
DRY = Words("dry no_flow zero nil zfl trace trocken sec a_sec assec seco seca secco asciutto droog прсх")
REJECTED = Words("missing bad invalid rejected faulty fault error failed no_data lucke ungultig")
ESTIMATED = Words("e est estim* geschatzt b ice suspect doubtful poor infill* interpolated")

_ANY = DATE | WATER_YEAR | YEAR | MONTH | DAY | DAY_OF_YEAR | FLOW | LEVEL | VALUE | MEAN | GAUGE
YEARS = re.compile(r"(?<![\d.,/-])(1[89]\d\d|20\d\d)(?: ?[-/–] ?(\d{4}|\d\d))?(?![\d/-]|[.,]\d)")


def _is_heading(row: list[str], next_row: list[str]) -> bool:
    """Months, days, hours or years across the top; or a year by itself."""
    cells = [cell for cell in row if cell]
    if len(cells) == 1:
        return bool(YEARS.fullmatch(cells[0]))
    if sum(bool(month_named(cell.split()[0].split("-")[0])) for cell in cells) > 2:
        return True
    counted = [int(cell.partition(":")[0]) for cell in cells if re.fullmatch(r"\d{1,4}(:00)?", cell)]
    steps = [(after - before) % 12 for before, after in itertools.pairwise(counted)]
    years = bool(counted) and min(counted) > 1800
    in_order = set(steps) == {1} and len(counted) > (1 if years else 11) and len(counted) >= len(cells) - 6
    return in_order and (not is_value(cells[0]) or len(counted) == len(cells))


VOCABULARY = Vocabulary(lambda cell: _ANY.found_in(cell) or bool(month_named(cell)), _is_heading)
