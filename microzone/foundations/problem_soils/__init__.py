"""Collapsible (6.1), swelling (6.2), saline (6.3), organic (6.4) and other special ground.

Each strain is the one that the log gives, tested at the pressure that the soil will bear. It is not scaled
with the load. Soil that the log calls collapsible, swelling or saline, and gives no strain, is not checked.
"""
