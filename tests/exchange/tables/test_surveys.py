import numpy as np
import pytest

from hydrodesk import InputError
from hydrodesk.core.pipes.survey import along_globe
from hydrodesk.exchange.tables.surveys.profile import SURVEYS
from hydrodesk.model.units import Units
from tests.exchange.tables.reading import read, said

GROUND = [(0, 100), (150, 101.5), (425, 104.2), (1250, 99)]
PIPE = [(x, z - 1.5) for x, z in GROUND]
METRES_A_DEGREE = 111_151.3
"""Along the meridian at 46° north, from the tables of the WGS 84 ellipsoid."""


def table(heading, row, points=GROUND):
    def filled(n, x, z):
        more = {"hundreds": f"{x // 100}+{x % 100:02}", "thousands": f"{x // 1000}+{x % 1000:03}", "km": x / 1000}
        more |= {"e": 431000 + 0.6 * x, "north": 5212000 + 0.8 * x, "lat": f"{46 + x / METRES_A_DEGREE:.8f}"}
        more |= {"step": x - GROUND[max(n - 1, 0)][0], "seconds": f"{3600 * x / METRES_A_DEGREE:.4f}"}
        return row.format(
            n=n + 1, x=x, z=z, centre=z - 1.5, invert=z - 1.7, crown=z - 1.3, comma=str(z).replace(".", ","), **more
        )

    return "\n".join(filter(None, [heading, *(filled(n, x, z) for n, (x, z) in enumerate(points))]))


def gpx(points):
    return f'<?xml version="1.0" encoding="UTF-8"?><gpx xmlns="http://www.topografix.com/GPX/1/1">{points}</gpx>'


TRACK = table("", '<trkpt lat="{lat}" lon="13.5"><ele>{z}</ele></trkpt>')
LAND = (
    '<LandXML xmlns="http://www.landxml.org/schema/LandXML-1.2"><Units><Metric linearUnit="meter"/></Units><Alignments>'
    "{}</Alignments></LandXML>"
)
ALIGNMENT = (
    f'<Alignment name="Main"><Profile><ProfSurf name="EG"><PntList2D>{table("", "{x} {z}")}</PntList2D></ProfSurf>'
    f'<ProfAlign name="Water main">{table("", "<PVI>{x} {centre}</PVI>")}</ProfAlign></Profile></Alignment>'
)
ONLY_GROUND = {
    "hundreds": table("Station (m),Elevation (m)", "{hundreds},{z}"),
    "thousands": table("Chainage;Level", "{thousands};{comma}"),
    "thousands, in km": table("Chainage (km),GL (m AOD)", "CH {thousands}.00,{z}"),
    "kilometres": table("Distance (km),Elevation", "{km},{z}"),
    "typed with remarks": table("Sta Elev (m) Description", "{hundreds} {z} edge of road"),
    "names and remarks": table("No,Point,Remarks,Z,Distance_m", "{n},P{n},by pole 12,{z:.3f},{x}"),
    "three decimals": table("Distance (m)\tGround (m)", "{x}\t{z:.3f}"),
    "numbered stations": table("Station,Distance (m),RL (m)", "{n},{x},{z}"),
    "partial and whole": table("Partial distance,Cumulative distance,Ground level", "{step},{x},{z}"),
    "partial": table("Point,Segment length (m),Elevation (m)", "A{n},{step},{z}"),
    "grade lines beside": table("Distance,HGL,Pressure (m),Offset,Ground", "{x},150,{n}5,2.5,{z}"),
    "backwards": table("Distance,Ground", "{x},{z}", GROUND[::-1]),
    "no headings": table("", "{x},{z}"),
    "no headings, level first": table("", "{z}\t{x}"),
    "no headings, stations": table("", "{thousands} {z}"),
    "kilometre posts": table("KP,Elevation (m)", "{km},{z}"),
    "named in each row": table("", "STA {thousands}  EL {z}"),
    "cross sections": table("Chainage,Offset,Level", "{x},-10,5\n{x},0,{z}\n{x},10,7"),
    "gradients and errors": table("PVI,Station,Elevation,Grade Out,Elevation RMS", "{n},{thousands},{z},1.8%,0.02"),
    "control points": table("Point,N,E,Z,Description\n1,5211000,430000,90,CP1", "10{n},{north},{e},{z},CL"),
    "x and y": table("X,Y", "{x},{z}"),
    "coordinates": table("Point,Northing,Easting,Level,Code", "{n},{north},{e},{z},GS"),
    "x, y and z": table("X,Y,Z", "{e},{north},{z}"),
    "PNEZD": table("", "{n},{north},{e},{z},GND"),
    "coordinates beside a chainage": table("E,N,Chainage,RL", "{e},{e},{x},{z}"),
    "degrees": table("lon,lat,alt", "13.5,{lat},{z}"),
    "degrees as x and y": table("X,Y,Z", "13.5,{lat},{z}"),
    "minutes and seconds": table("Latitude\tLongitude\tHeight (m)", "46°00'{seconds}\"N\t13°30'00\"W\t{z}"),
    "along a row": "Distance (m),0,150,425,1250\nGround level (m),100,101.5,104.2,99",
    "GPX": gpx(f'<wpt lat="1" lon="1"><ele>5</ele></wpt><trk><trkseg>{TRACK}</trkseg></trk>'),
    "LandXML, one line": LAND.format(
        f'<Alignment><ProfAlign name="A">{table("", "<PVI>{x} {z}</PVI>")}</ProfAlign></Alignment>'
    ),
    "GPX route": gpx(f"<rte>{TRACK.replace('trkpt', 'rtept')}</rte>"),
    "KML": f"<kml><Placemark><LineString><coordinates>{table('', '13.5,{lat},{z}')}"
    "</coordinates></LineString></Placemark></kml>",
}
WITH_PIPE = {
    "centre line": table("Chainage,Pipe CL,Ground", "{x},{centre},{z}"),
    "invert": table("Chainage (m),Invert level (m),Ground level (m)", "{x},{invert},{z}"),
    "crown": table("Station (m),Existing grade,Top of pipe", "{hundreds},{z},{crown}"),
    "manholes": table("MH,Chainage,CL,IL,Depth", "F{n},{x},{z},{invert},1.7"),
    "cover": table("Chainage,GL,Cover (mm)", "{x},{z},1300"),
    "centre before invert": table("Distance,Invert,Centreline elevation,Elevation", "{x},{crown},{centre},{z}"),
    "two levels": table("Distance,Level,Level", "{x},{centre},{z}"),
    "under one heading": table("Distance (m),Elevation (m),\n,Ground,Pipe", "{x},{z},{centre}"),
    "no headings": table("", "{x} {z} {centre}"),
    "LandXML": LAND.format(ALIGNMENT),
}


@pytest.mark.parametrize("layout", [*ONLY_GROUND, *(f"pipe, {name}" for name in WITH_PIPE)])
def test_every_layout_gives_the_same_route(layout):
    survey = read(SURVEYS, ONLY_GROUND.get(layout) or WITH_PIPE[layout[6:]], diameter=0.4).result
    assert np.array(survey.ground) == pytest.approx(np.array(GROUND), abs=0.01)
    assert np.array(survey.profile) == pytest.approx(np.array([] if layout in ONLY_GROUND else PIPE))


def test_stations_in_hundreds_are_feet_and_bare_numbers_are_in_the_users_units():
    in_feet = pytest.approx(0.3048 * np.array(GROUND))
    by_stations = read(SURVEYS, table("Station,Elevation", "{hundreds},{z}"))
    by_project = read(SURVEYS, table("Distance,Elevation", "{x},{z}"), usual_units=Units("US"))
    assert (np.array(by_stations.result.ground), np.array(by_project.result.ground)) == (in_feet, in_feet)
    assert [each.code for each in (*by_stations.findings, *by_project.findings)] == ["unit_assumed"] * 2


def test_an_invert_without_a_diameter_is_pointed_out():
    reading = read(SURVEYS, WITH_PIPE["invert"])
    assert (reading.result.profile[0], [each.code for each in reading.findings]) == ((0, 98.3), ["diameter_needed"])


def test_a_column_of_diameters_places_the_centre_line():
    survey = read(SURVEYS, table("Chainage,IL,Pipe dia (mm)", "{x},{invert},400")).result
    assert np.array(survey.profile) == pytest.approx(np.array(PIPE))


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("Distance,Level\n0,212\n250,216\n600,228\n1000,2412\n1450,259\n1800,268", "level at row 5 stands"),
        ("E,N,Z\n0,0,5\n100,0,6\n0,900,7\n200,0,8\n300,0,9", "turns back on itself at row 4"),
    ],
)
def test_a_point_that_stands_apart_is_named_by_its_row(text, words):
    assert words in said(read(SURVEYS, text))


def test_distances_on_the_ellipsoid_match_vincentys_line():
    """Flinders Peak to Buninyong is 54,972.271 m, in the Geocentric Datum of Australia's technical manual."""
    latitudes = -np.array([37 + 57 / 60 + 3.7203 / 3600, 37 + 39 / 60 + 10.1561 / 3600])
    longitudes = np.array([144 + 25 / 60 + 29.5244 / 3600, 143 + 55 / 60 + 35.3839 / 3600])
    assert along_globe(latitudes, longitudes)[-1] == pytest.approx(54972.271, rel=1e-4)


@pytest.mark.parametrize("noise", [0, 0.4])
def test_a_dense_track_is_thinned_without_losing_a_crest_or_a_low_point(noise):
    x = np.arange(9000.0)
    z = 100 + x / 100 + 15 * np.sin(x / 450) + np.random.default_rng(3).normal(0, noise, len(x))
    z[[2001, 7003]] += (6, -7)  # a bank, and a river
    z = z.round(2)
    reading = read(SURVEYS, "Distance (m),Level (m)\n" + "\n".join(f"{a},{b}" for a, b in zip(x, z, strict=True)))
    kept = np.array(reading.result.ground)
    assert len(kept) <= 500
    for start, pick in ((0, np.max), (1400, np.min), (2800, np.max), (4200, np.min), (5600, np.max)):
        assert pick(z[start : start + 1400]) == pick(kept[(kept[:, 0] >= start) & (kept[:, 0] < start + 1400), 1])
    assert {2001, 7003} <= set(kept[:, 0])
    gap = next(each for each in reading.findings if each.code == "points_thinned").gap
    assert np.abs(np.interp(x, *kept.T) - z).max() <= gap <= (7 * noise or 0.05)
    assert (np.diff(np.sign(np.diff(kept[:, 1]))) < 0).sum() <= 8, (
        "the line has five crests, and its noise makes few more"
    )


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (table("Distance,Existing ground,Proposed ground", "{x},{z},{crown}"), "which one column holds the ground"),
        (table("Distance,Width", "{x},") + "5", "no columns of numbers|which columns hold the levels"),
        ("Distance,Level\n0,5\n90,6\n20,7\n80,8\n10,9", "go up and down"),
        (table("Distance,Level", "{x},5\n{x},{z}\n{x},7"), "cross sections"),
        ("Q (m3/h),H (m)\n0,40\n50,38\n100,30", "which columns hold"),
        ("Station,Level\n0+00,5\n1+5O,6\n3+00,7", "“1\\+5O” is not a station"),
        ("Distance,Level\n0,5\n100,-9999\n300,7", "no level on land"),
        (table("", "13.5,{lat},{z}"), "which columns hold"),
        (LAND.format(ALIGNMENT + ALIGNMENT.replace("Main", "Branch")), "“Main” and “Branch” are two routes"),
        (gpx(f"<trk>{TRACK.replace('ele>', 'time>')}</trk>"), "which columns hold the levels"),
        ('<?xml version="1.0"?><!DOCTYPE gpx [<!ENTITY a "46">]><gpx><wpt lat="&a;"/></gpx>', "declares entities"),
        ('<?xml version="1.0"?><gpx><trk>', "XML cannot be read"),
    ],
    ids=range(12),
)
def test_what_a_survey_leaves_open_is_asked(text, words):
    with pytest.raises(InputError, match=words):
        _ = read(SURVEYS, text).result


def test_a_slip_in_the_order_and_a_point_without_a_level_are_pointed_out():
    text = said(read(SURVEYS, "Distance (m),Level (m)\n0,5\n100,6\n2000,7\n300,8\n400,\n500,9\n600,9"))
    assert ("goes back at row 5" in text, "Row 6: left out" in text) == (True, True)
