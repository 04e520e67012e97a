import math

import numpy as np
import pytest

from bbeda_core import BBEDAError, load_instance
from bbeda_core.problems.tour.tour import Tour
from tests.reading.cases import read
from tests.reading.workbooks import xlsx

DISTANCES = [[0, 5, 8, 3], [5, 0, 4, 9], [8, 4, 0, 6], [3, 9, 6, 0]]
CORNERS = "NODE_COORD_SECTION\n1 0 0\n2 3.0 0\n3 3e0 -4.25\n4 0 -4.25\nEOF\n"
POINTS = "Town,x,y\nAsh,0,0\nElm,3,0\nOak,3,-4.5\n"


def tsplib(metric, body, cities=4, kind="TSP"):
    return f"NAME : four\nTYPE: {kind}\nDIMENSION : {cities}\nEDGE_WEIGHT_TYPE : {metric}\n{body}"


@pytest.mark.parametrize(("name", "length"), [("gr24", 1272), ("bays29", 2020), ("berlin52", 7542)])
def test_published_tours_have_their_optimal_lengths(shared_data, name, length):
    tour, best = (
        load_instance(shared_data / f"tsplib/{name}.tsp"),
        shared_data / f"tsplib/{name}.opt.tour",
    )
    cities = best.read_text().split("TOUR_SECTION")[1].split()[: tour.jobs]
    assert (tour.name, tour.cost_of(np.array(cities, int) - 1)) == (name, length)
    assert (tour.points is None) == (name == "gr24")
    with pytest.raises(BBEDAError, match="holds a tour, not its map"):
        load_instance(best)


@pytest.mark.parametrize(("metric", "length"), [("EUC_2D", 14), ("CEIL_2D", 16), ("ATT", 6)])
def test_coordinates_are_rounded_as_tsplib_says(metric, length):
    assert read(tsplib(metric, CORNERS)).cost_of(range(4)) == length


def test_geographic_coordinates_are_degrees_and_minutes():
    tour = read(tsplib("GEO", "NODE_COORD_SECTION\n1 10.00 20.00\n2 11.30 20.00\n", 2))
    assert tour.distances[0, 1] == int(6378.388 * math.radians(1.5) + 1)


@pytest.mark.parametrize(
    ("form", "numbers"),
    [
        ("FULL_MATRIX", "9999 5 8 3 5 9999 4 9\n8 4 9999 6 3 9 6 9999"),
        ("UPPER_ROW", "5 8 3 4 9 6"),
        ("LOWER_COL", "5 8 3 4 9 6"),
        ("LOWER_ROW", "5 8 4 3 9 6"),
        ("UPPER_COL", "5 8 4 3 9 6"),
        ("UPPER_DIAG_ROW", "0 5 8 3 0 4 9 0 6 0"),
        ("LOWER_DIAG_COL", "0 5 8 3 0 4 9 0 6 0"),
        ("LOWER_DIAG_ROW", "0 5 0 8 4 0 3 9 6 0"),
        ("UPPER_DIAG_COL", "0 5 0 8 4 0 3 9 6 0"),
    ],
)
def test_every_form_of_matrix(form, numbers):
    body = f"EDGE_WEIGHT_FORMAT: {form}\nEDGE_WEIGHT_SECTION\n{numbers}\nEOF"
    assert read(tsplib("EXPLICIT", body)).distances.tolist() == DISTANCES


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (tsplib("EUC_2D", CORNERS, 5), "5 cities need 15 numbers.*only 12"),
        (tsplib("EUC_2D", CORNERS, 3), "it has more"),
        (tsplib("EUC_2D", CORNERS, 10**9), "1 to 2,000 cities"),
        (tsplib("EXPLICIT", "EDGE_WEIGHT_SECTION\n1", 1001), "1 to 1,000 cities"),
        (tsplib("EUC_2D", CORNERS.replace("3.0", "x")), "'x' is not a number"),
        (tsplib("EUC_3D", CORNERS), "not 'EUC_3D'"),
        (tsplib("EUC_2D", CORNERS, kind="CVRP"), "CVRP"),
        (POINTS.replace("3,0", "3,"), "Row 3 .*column 3 .*missing"),
        ("City,Lat,Lon\nAsh,95,10\nElm,50,11\n", "Row 2 .*column 2 .*latitude must be within"),
    ],
    ids=range(9),
)
def test_a_faulty_map_says_why(text, message):
    with pytest.raises(BBEDAError, match=message):
        read(text)


@pytest.mark.parametrize(
    "data",
    [
        POINTS,
        POINTS + "Total,6,-4.5",
        POINTS.replace(",", ";").replace(".", ","),
        "y,x,Stop,People\n0,0,Ash,70\n0,3,Elm,20\n-4.5,3,Oak,40\n",
        '[{"name": "Ash", "x": 0, "y": 0}, {"name": "Elm", "x": 3, "y": 0},'
        ' {"name": "Oak", "x": 3, "y": -4.5}]',
        xlsx({"S": [["Town", "X", "Y"], ["Ash", 0, 0], ["Elm", 3, 0], ["Oak", 3, -4.5]]}),
    ],
    ids=range(6),
)
def test_a_table_of_named_points_is_a_map(data):
    tour = read(data)
    assert (tour.job_names, tour.points.tolist()) == (
        ("Ash", "Elm", "Oak"),
        [[0, 0], [3, 0], [3, -4.5]],
    )
    assert tour.cost_in_units(tour.cost_of(range(3))) == pytest.approx(
        7.5 + math.hypot(3, 4.5), abs=1e-3
    )


def test_latitude_and_longitude_give_kilometres():
    tour = read("Port;Longitude;Latitude\nA;10.125;0.000\nB;11.125;0.000\n")
    assert tour.cost_in_units(tour.distances[0, 1]) == pytest.approx(111.19, abs=0.01)


def test_machines_may_be_called_x_and_y_and_any_columns_may_be_coordinates():
    assert read("Job,X,Y\nA,4,5\nB,6,7\n").machine_names == ("X", "Y")
    assert read("Name,X,Y,Z\nA,4,5,1\nB,6,7,2\n").machines == 3
    assert read("Name,X,Y\nA,4,5\nB,6,7\n", columns={"X": "machine"}).machines == 2
    assert isinstance(read("1 4 5\n2 6 7\n3 0 1\n", columns={2: "x", 3: "y"}), Tour)
    with pytest.raises(BBEDAError, match="only to flow shops"):
        read(POINTS, objective="flowtime")


def test_a_table_with_the_same_names_both_ways_holds_distances():
    tour = read(",Ash,Elm,Oak\nAsh,-,5,8\nElm,6,-,4\nOak,8,4,\n")
    assert tour.distances.tolist() == [[0, 5, 8], [6, 0, 4], [8, 4, 0]]
