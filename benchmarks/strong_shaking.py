"""The response methods against records and against DEEPSOIL: python -m benchmarks.strong_shaking"""

from itertools import pairwise

import numpy as np

import microzone as mz
from microzone.response.methods import RESPONSE_METHODS
from tests.response import public
from tests.support import ROOT

SHARED = ROOT.parent / "shared" / "data"
BAND_LIMITS = (0.05, 0.2, 0.5, 1, 3)
PERIODS = np.geomspace(BAND_LIMITS[0], BAND_LIMITS[-1], 60)


def kiknet(title, is_strong):
    """Computed over recorded Sa at the surface of FKSH11, from the record 118 m below it."""
    pairs = public.kiknet_pairs(SHARED, is_strong)
    column = public.kiknet_column()
    print(f"\n{title}, {len(pairs)} components")
    print(
        "| Method |",
        *(f"{short}–{long} s |" for short, long in pairwise(BAND_LIMITS)),
        "Rms ln | Strain, % |",
    )
    for method in RESPONSE_METHODS:
        responses = [
            mz.site_response(column, deep, PERIODS, method, within=public.SENSOR_DEPTH) for deep, _ in pairs
        ]
        computed = np.vstack([response.spectrum for response in responses])
        errors = np.log(computed / [surface.spectrum(PERIODS) for _, surface in pairs])
        ratios = [
            np.exp(errors[:, (short <= PERIODS) & (long >= PERIODS)].mean())
            for short, long in pairwise(BAND_LIMITS)
        ]
        strains = [100 * response.peak_strain[0] for response in responses]
        figures = (f"{value:.2f} |" for value in (*ratios, np.sqrt(np.mean(errors**2))))
        print(f"| {method} |", *figures, f"{min(strains):.2g}–{max(strains):.2g} |")


def deepsoil():
    print("\n| DEEPSOIL run | Its peak strain, % | Ours | Rms ln of Sa |")
    for folder in sorted((SHARED / "deepsoil").iterdir()):
        error, our_strain, their_strain = public.against_deepsoil(folder)
        print(f"| {folder.name} | {100 * their_strain:.2g} | {100 * our_strain:.2g} | {error:.3f} |")


if __name__ == "__main__":
    kiknet("Strong earthquakes", is_strong=True)
    kiknet("Weak earthquakes", is_strong=False)
    deepsoil()
