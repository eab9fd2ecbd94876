"""Where the ground fails: liquefaction, lateral spread, collapse, slopes and fault rupture."""
