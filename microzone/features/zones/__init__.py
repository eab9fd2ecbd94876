"""The zones: their borders and names, their values at each hazard level, and their design spectra."""
