"""Blind tests of the ground model: python -m benchmarks.blind [NAME ...]

Each holds back some of the public data in ../shared/data, and predicts it through the public interface.
A module's `PARTS` can be run alone, as in `oakland.left-out`. `--help` lists them.
"""
