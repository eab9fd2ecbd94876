"""Nonlinear response in the time domain, in total stress.

`springs` turns soil curves into hysteresis, and `relaxation` gives the damping of small strain. `mesh` cuts
columns into elements, which `stepping` carries through time. `linear_error` finds what the mesh does to
linear ground, and `solver` puts all this together.
"""
