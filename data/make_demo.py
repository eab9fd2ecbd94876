"""Write the synthetic demo town to data/demo.

The basin is invented. It is placed at Gyumri and fitted to pass through the two published columns of that
town (Khachiyan 2001), whose positions here are approximate. Nothing else in it is a measurement.
"""

from pathlib import Path

import geopandas as gpd
import numpy as np
import pandas as pd
import rasterio
import shapely
from affine import Affine
from contourpy import contour_generator
from scipy.stats import qmc

import microzone as mz

HERE = Path(__file__).parent
CRS = "EPSG:32638"
# The south-west corner of the town, and its size. Positions below are in km from that corner.
ORIGIN, SIZE = np.array([398_000, 4_512_000]), np.array([8.0, 9.0])
PUBLISHED = {"gyumri-centre": (4.6, 3.6), "marmashen": (3.0, 7.4)}
BASALT = {"unit": "Basalt", "soil": "rock", "vs": 1800, "density": 2400}
# From the top down: soil, Vs, density, plasticity index, liquidity index, friction angle, cohesion, modulus.
PROPERTIES = ["soil", "vs", "density", "plasticity_index", "liquidity_index", "phi", "cohesion", "modulus"]
STRATA = {
    "Marsh clay": ("clay", 115, 1650, 38, 0.85, 8, 14, 4),
    "River alluvium": ("sand", 175, 1850, 0, None, 30, 1, 18),
    "Fan gravel": ("gravel", 380, 2100, 0, None, 38, 1, 45),
    "Terrace loam": ("loam", 205, 1950, 13, 0.35, 21, 24, 14),
    "Sandy loam": ("sandy loam", 300, 2000, 5, 0.2, 26, 14, 22),
    "Tuff": ("gravel", 450, 2100, 0, None, 36, 30, 60),
    "Lake sand": ("sand", 350, 2000, 0, None, 33, 2, 32),
    "Upper lake clay": ("clay", 550, 2100, 24, 0.15, 19, 55, 28),
    "Lower lake clay": ("clay", 800, 2100, 22, -0.1, 21, 80, 40),
}
MAPPED = ["Marsh clay", "River alluvium", "Fan gravel", "Terrace loam"]
# In MN/m³, for the strata that come near the surface.
SUBGRADE = {
    "Marsh clay": 15,
    "River alluvium": 50,
    "Fan gravel": 120,
    "Terrace loam": 45,
    "Sandy loam": 65,
    "Tuff": 150,
    "Lake sand": 80,
    "Upper lake clay": 70,
    "Lower lake clay": 90,
}
# What the checks of foundations need further, for the strata that have it.
TESTED = {
    "Marsh clay": {"undrained_strength": 28, "consolidation_coefficient": 2},
    "River alluvium": {"spt_n": 13, "fines": 12, "sand_grade": 4},
    "Fan gravel": {"spt_n": 48, "fines": 8},
    "Sandy loam": {"spt_n": 36, "fines": 45},
    "Tuff": {"spt_n": 60, "fines": 10},
    "Lake sand": {"spt_n": 45, "fines": 10, "sand_grade": 3},
}
# Each kind of building stands in every district. The house's width is left to be found.
BUILDING = ["shape", "width", "length", "depth", "load", "moment", "seismic_shear", "storeys", "structure"]
BUILDINGS = {
    "house": ("strip", None, None, 1.2, 110, None, 15, 1, "masonry"),
    "school": ("strip", 1.6, None, 1.5, 230, 10, 35, 3, "reinforced masonry"),
    "workshop": ("rectangle", 2.1, 2.4, 1.5, 800, 70, None, 2, "steel frame"),
    "block": ("square", 3.0, None, 2.0, 1900, None, 250, 9, "concrete frame"),
    "tower": ("raft", 18, 24, 3.0, 85_000, None, 9000, 16, "monolithic"),
}
DISTRICTS = {
    "Centre": (4.6, 3.6),
    "Marmashen": (3.0, 7.4),
    "Riverside": (2.3, 3.4),
    "Marsh": (3.9, 1.3),
    "Fan": (6.7, 2.4),
    "Upper town": (4.3, 5.9),
    "Plateau": (6.6, 7.6),
}
# Name, ends, then the attributes of TRAY. The last drain has no load, so only its flow is checked.
TRAY = ["section", "width", "height", "slope", "catchment_width", "surface", "load_category", "bars"]
DRAINS = [
    ("Main street", (4.0, 3.3), (5.2, 3.8), "half-round", 0.3, 0.3, 0.008, 11, "asphalt", "road II", None),
    ("Marsh road", (3.4, 1.0), (4.4, 1.6), "rectangle", 0.2, 0.2, 0.004, 7, "asphalt", "road III", None),
    ("Runway", (5.2, 0.7), (6.6, 1.5), "half-round", 0.3, 0.3, 0.006, 30, "concrete", "airfield I", 11),
    ("Apron", (5.2, 1.1), (5.7, 1.4), "half-round", 0.3, 0.3, 0.005, 45, "concrete", "airfield I", None),
    ("Park lane", (3.6, 5.0), (4.3, 5.4), "triangle", 0.8, 0.15, 0.01, 5, "asphalt", None, None),
]


def roughness(x, y, seed, wavelength):
    """A smooth random surface with unit variance."""
    random = np.random.default_rng(seed)
    waves = random.normal(0, 2 * np.pi / wavelength / np.sqrt(2), (24, 2))
    return sum(np.cos(kx * x + ky * y + random.uniform(0, 7)) for kx, ky in waves) / np.sqrt(12)


def basin(x, y):
    """Positive in the basin, which widens and deepens southwards; negative on the basalt around it."""
    across = (x - 4.3 + 0.16 * (y - 3) ** 2 / 3) / (3.5 - 0.17 * y)
    return 1 - across**2 - ((y - 2.6) / 6.3) ** 2 + 0.055 * roughness(x, y, 1, 2.2)


def river_x(y):
    return 2.75 - 0.07 * y + 0.3 * np.sin(1.5 * y) + 0.1 * np.sin(3.7 * y + 1)


def cover(x, y):
    """For each young deposit, a surface that is positive where it lies."""
    fans = [
        1 - np.hypot(x - east, (y - north) * 0.9) / radius
        for east, north, radius in ((7.1, 2.4, 1.4), (5.9, 5.7, 1.1))
    ]
    return {
        "Marsh clay": 1 - np.hypot((x - 3.9) / 0.95, (y - 1.3) / 0.6) + 0.12 * roughness(x, y, 2, 1.3),
        "River alluvium": 1 - ((x - river_x(y)) / (0.52 - 0.035 * y)) ** 2 + 0.15 * roughness(x, y, 3, 1.2),
        "Fan gravel": np.maximum(*fans) + 0.06 * roughness(x, y, 4, 1.2),
    }


def bedrock_depth(x, y):
    centre, marmashen = (basin(*xy) for xy in PUBLISHED.values())
    power = np.log(40.5 / 350) / np.log(marmashen / centre)
    return 350 * (np.maximum(basin(x, y), 0) / centre) ** power


def log_at(x, y, random):
    """The strata at one position, from the top down, as (unit, thickness)."""
    young = {
        unit: thickest * np.sqrt(max(cover(x, y)[unit], 0))
        for unit, thickest in zip(MAPPED, (9, 11, 16), strict=False)
    }
    sheet = {"Terrace loam": 5.5, "Sandy loam": 7, "Tuff": 12.5, "Lake sand": 25, "Upper lake clay": 100}
    left = depth = float(bedrock_depth(x, y))
    older = {
        unit: thickness * min(depth / 350, 1) ** 0.25 * np.exp(0.2 * roughness(x, y, 10 + index, 5))
        for index, (unit, thickness) in enumerate(sheet.items())
    }
    for unit, thickness in (young | older | {"Lower lake clay": depth}).items():
        thickness = round(min(thickness * random.lognormal(0, 0.04), left), 1)
        if thickness >= 0.3:
            left -= thickness
            yield unit, thickness


def borehole(name, x, y, drilled, random):
    place = {"borehole": name, **position(x, y), "water_depth": water_depth(x, y)}
    top = 0.0
    for unit, thickness in log_at(x, y, random):
        layer = dict(zip(PROPERTIES, STRATA[unit], strict=True))
        layer["vs"] = round(
            layer["vs"] * np.exp(0.06 * roughness(x, y, 30 + len(unit), 4) + random.normal(0, 0.025))
        )
        bottom = round(min(top + thickness, drilled), 1)
        yield place | {"top": top, "bottom": bottom, "unit": unit} | layer
        if (top := bottom) >= drilled:
            return
    yield place | {"top": top} | BASALT


def published_boreholes():
    columns = pd.read_csv(HERE / "khachiyan_columns.csv")
    units = {"gyumri-centre": list(STRATA)[3:], "marmashen": list(STRATA)[3:8]}
    for name, (x, y) in PUBLISHED.items():
        place = {"borehole": name, **position(x, y), "water_depth": water_depth(x, y)}
        top = 0.0
        for unit, layer in zip(units[name], columns[columns["borehole"] == name].itertuples(), strict=True):
            row = dict(zip(PROPERTIES, STRATA[unit], strict=True)) | {
                "vs": layer.vs,
                "density": layer.density,
            }
            yield place | {"top": top, "bottom": (top := round(top + layer.thickness, 1)), "unit": unit} | row
        yield place | {"top": top} | BASALT


def position(x, y):
    return dict(zip("xy", (ORIGIN + 1000 * np.array([x, y])).round(), strict=True))


def water_depth(x, y):
    wet = min(abs(x - river_x(y)), np.hypot(x - 3.9, y - 1.3))
    return round(float(0.8 + 3.4 * wet * np.exp(0.15 * roughness(x, y, 5, 3))), 1)


def region(surface):
    """Where a surface is positive, within the town."""
    x, y = np.meshgrid(*(np.linspace(0, side, int(side * 25) + 1) for side in SIZE))
    lines = contour_generator(*(ORIGIN[:, None, None] + 1000 * np.array([x, y])), surface(x, y))
    rings = [
        np.split(points.round(), offsets[1:-1])
        for points, offsets in zip(*lines.filled(0, np.inf), strict=True)
    ]
    return shapely.union_all([shapely.Polygon(parts[0], parts[1:]).simplify(3).buffer(0) for parts in rings])


def geology():
    """All the borders are cut together, so that neighbours share theirs exactly."""
    regions = {
        unit: region(lambda x, y, unit=unit: cover(x, y)[unit]) & region(basin) for unit in MAPPED[:-1]
    }
    regions |= {MAPPED[-1]: region(basin), "Basalt": shapely.box(*ORIGIN, *(ORIGIN + 1000 * SIZE))}
    borders = shapely.union_all([shape.boundary for shape in regions.values()], grid_size=1)
    faces = shapely.get_parts(shapely.polygonize([borders]))
    inner = shapely.get_point(shapely.maximum_inscribed_circle(faces), 0)
    units = [next(unit for unit, shape in regions.items() if shape.intersects(point)) for point in inner]
    layer = gpd.GeoDataFrame({"unit": units}, geometry=faces, crs=CRS)
    return layer.dissolve("unit", as_index=False).explode(ignore_index=True)


def drains():
    rows = [
        {"drain": name, "cross_slope": 0.015, **dict(zip(TRAY, tray, strict=True))}
        | {"geometry": shapely.LineString(ORIGIN + 1000 * np.array([start, end]))}
        for name, start, end, *tray in DRAINS
    ]
    return gpd.GeoDataFrame(rows, crs=CRS)


def sites():
    """The nine-storey blocks of 1988 stand on the two published columns: one resonates, one does not."""
    boreholes = {"Centre block": "gyumri-centre", "Marmashen block": "marmashen"}
    rows = []
    for district, (x, y) in DISTRICTS.items():
        for turn, (kind, building) in enumerate(BUILDINGS.items()):
            name, angle = f"{district} {kind}", 2 * np.pi * turn / len(BUILDINGS)
            place = position(x + 0.22 * np.cos(angle), y + 0.22 * np.sin(angle))
            rows.append({"site": name, **place, "borehole": boreholes.get(name)})
            rows[-1] |= dict(zip(BUILDING, building, strict=True))
    return pd.DataFrame(rows)


def stations():
    """A noise survey: the true period at each spot, picked with an error of 8%."""
    random = np.random.default_rng(2004)
    spots = qmc.Halton(2, seed=2004).random(70) * SIZE
    spots = spots[bedrock_depth(*spots.T) > 15]
    logs = [row for number, (x, y) in enumerate(spots) for row in borehole(number, x, y, np.inf, random)]
    periods = mz.natural_periods(mz.Columns.from_table(pd.DataFrame(logs)))[:, 0]
    picked = (periods * random.lognormal(0, 0.08, len(spots))).round(2)
    return pd.DataFrame(
        {"station": f"N-{number:02}", **position(x, y), "period": period}
        for number, ((x, y), period) in enumerate(zip(spots, picked, strict=True), start=1)
    )


def elevation(x, y):
    """A plain that rises northwards, basalt hills around it, a ridge in the north-east, and a bluff."""
    hills = 110 * np.maximum(-basin(x, y), 0) ** 1.2 / (1 + 0.5 * np.maximum(-basin(x, y), 0))
    ridge = 130 * np.exp(-(((x - 6.9 + 0.4 * (y - 7.5)) / 0.28) ** 2) - ((y - 7.5) / 1.1) ** 2)
    # The river has cut a bluff into the terrace east of it.
    bluff = 15 * np.tanh((x - river_x(y) - 0.62) / 0.03) * np.exp(-(((y - 2.9) / 0.8) ** 4))
    return 1480 + 9 * y + hills + ridge + bluff * np.exp(-(((x - river_x(y) - 0.62) / 1.1) ** 2))


def special_ground(row):
    """Organic clay in the marsh, loess on the dry terrace in the north-east, and a filled pit in the west."""
    x, y = (np.array([row["x"], row["y"]]) - ORIGIN) / 1000
    if row["unit"] == "Marsh clay":
        return {"soil": "organic clay"}
    is_terrace = row["unit"] in ("Terrace loam", "Sandy loam") and row["borehole"] not in PUBLISHED
    if is_terrace and x > 4.2 and y > 5 and row["bottom"] < row["water_depth"] + 4:
        # The northernmost logs were described, but not tested.
        tests = {"collapse_strain": 0.025, "collapse_pressure": 90} if y < 6.6 else {}
        return {"soil": f"loess-like {row['soil']}"} | tests
    if is_terrace and row["top"] == 0 and np.hypot(x - 2.15, y - 0.6) < 0.3:
        return {"soil": "loam fill"}
    return {}


def parcels():
    """A row of plots from the terrace across the river to the marsh."""
    corners = [ORIGIN + np.array([east, 1700]) for east in range(1600, 4000, 200)]
    plots = [shapely.box(*corner, *(corner + 190)) for corner in corners]
    numbers = [f"Plot {number}" for number in range(1, len(plots) + 1)]
    return gpd.GeoDataFrame({"plot": numbers}, geometry=plots, crs=CRS)


def drawn_hazards():
    """A fault across the basin, and an old quarry on the plateau."""
    trace = shapely.LineString(ORIGIN + 1000 * np.array([(-0.5, 4.3), (3.2, 4.75), (8.5, 4.5)]))
    quarry = shapely.Point(ORIGIN + 1000 * np.array([6.5, 7.85])).buffer(260, quad_segs=3)
    fault = gpd.GeoDataFrame({"name": ["Synthetic fault"]}, geometry=[trace], crs=CRS)
    studies = {"hazard": ["mining"], "reason": ["Old galleries of a synthetic tuff quarry."]}
    return fault, gpd.GeoDataFrame(studies, geometry=[quarry], crs=CRS)


def write_elevation(path):
    x, y = np.meshgrid(np.arange(-0.38, 8.4, 0.04), np.arange(9.38, -0.4, -0.04))
    place = {"crs": CRS, "transform": Affine(40, 0, ORIGIN[0] - 400, 0, -40, ORIGIN[1] + 9400)}
    with rasterio.open(
        path, "w", "GTiff", *x.shape[::-1], 1, dtype="int16", compress="deflate", predictor=2, **place
    ) as raster:
        raster.write(elevation(x, y).round().astype("int16"), 1)


def main():
    random = np.random.default_rng(1988)
    spots = qmc.Halton(2, seed=1988).random(150) * SIZE
    spots = spots[bedrock_depth(*spots.T) > 2]
    rows = list(published_boreholes())
    for number, (x, y) in enumerate(spots, start=1):
        # As in a real town, many holes were drilled for one building and stop far above bedrock.
        drilled = random.choice([25, 30, 40, np.inf], p=[0.1, 0.15, 0.15, 0.6])
        rows += borehole(f"S-{number:02}", x, y, drilled, random)
    out = HERE / "demo"
    rows = [
        row | {"subgrade_modulus": SUBGRADE.get(row["unit"])} | TESTED.get(row["unit"], {}) for row in rows
    ]
    rows = [row | special_ground(row) for row in rows]
    pd.DataFrame(rows).to_csv(out / "layers.csv", index=False, float_format="%.10g", lineterminator="\n")

    # A gravity survey on a rough 500 m mesh gives the depth of the basin.
    mesh = np.stack(np.meshgrid(*(np.arange(0.25, side, 0.5) for side in SIZE)), axis=-1).reshape(-1, 2)
    mesh += random.normal(0, 0.06, mesh.shape)
    survey = [position(x, y) | {"bedrock_depth": round(float(bedrock_depth(x, y)))} for x, y in mesh]
    pd.DataFrame(survey).to_csv(out / "bedrock.csv", index=False, float_format="%.10g", lineterminator="\n")
    sites().to_csv(out / "sites.csv", index=False, float_format="%.10g", lineterminator="\n")
    stations().to_csv(out / "stations.csv", index=False, float_format="%.10g", lineterminator="\n")
    write_elevation(out / "elevation.tif")
    geology().to_file(out / "geology.geojson", layer="synthetic geology", coordinate_precision=0)
    faults, studies = drawn_hazards()
    faults.to_file(out / "faults.geojson", layer="synthetic fault", coordinate_precision=0)
    studies.to_file(out / "studies.geojson", layer="synthetic workings", coordinate_precision=0)
    parcels().to_file(out / "parcels.geojson", layer="synthetic plots", coordinate_precision=0)
    drains().to_file(out / "drains.geojson", layer="synthetic drains", coordinate_precision=0)


if __name__ == "__main__":
    main()
