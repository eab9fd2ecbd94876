"""The stress-strain loops and the surface record of one place, from a nonlinear analysis."""

from matplotlib.axes import Axes

from microzone.language import translate
from microzone.outputs.figures.style import INK
from microzone.outputs.place import Place

_LOOPS = "loops_"


def records_with_loops(place: Place) -> list[str]:
    """The names of the records under which the place has loops."""
    return [name.removeprefix(_LOOPS) for name in place.tables if name.startswith(_LOOPS)]


def draw_histories(loop_axes: Axes, record_axes: Axes, place: Place) -> None:
    """Draw both for the record that strains the ground most."""
    name = max(records_with_loops(place), key=lambda name: place.tables[_LOOPS + name]["strain"].abs().max())
    loops = place.tables[_LOOPS + name]
    loop_axes.plot(100 * loops["strain"], loops["stress"], color=INK, linewidth=0.5)
    loop_axes.set(xlabel=translate("Shear strain, %"), ylabel=translate("Shear stress, kPa"))
    title = translate("The most strained layer, at {depth:.1f} m", depth=loops["depth"].iloc[0])
    loop_axes.set_title(title, loc="left", size=9)

    surface = place.tables[f"surface_{name}"]
    record_axes.plot(surface["time"], surface["acceleration"], color=INK, linewidth=0.5)
    record_axes.set(
        xlim=(0, surface["time"].max()), xlabel=translate("Time, s"), ylabel=translate("Acceleration, g")
    )
    title = translate("The surface under the record {name}", name=name)
    record_axes.set_title(title, loc="left", size=9)
