"""Small maps, drawn in metres from a corner of a UTM zone."""

from tests.readers.reading import read
from tests.readers.samples import collection, feature

EAST, NORTH = 500_000, 5_500_000
TRIP = "origin,destination,amount\nA,B,1\n"
# A design costs its length.
BY_LENGTH = {"build_per_length": 1, "unit_per_length": 0}


def placed(x, y, *height):
    return [EAST + x, NORTH + y, *height]


def street(*points, **properties):
    return feature("LineString", [placed(*point) for point in points], **properties)


def site(name, x, y, **properties):
    return feature("Point", placed(x, y), id=name, **properties)


def layer(*features, code=25832):
    return collection(*features, crs={"type": "name", "properties": {"name": f"EPSG:{code}"}})


def town(*features, demand=TRIP):
    return {"map.geojson": layer(*features)} | ({"od.csv": demand} if demand else {})


def drawn(*features, demand=TRIP, **settings):
    return read(town(*features, demand=demand), **BY_LENGTH | settings)
