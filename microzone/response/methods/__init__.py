"""The methods of site response, by the name that `method` under [response] gives."""

from microzone.response.methods.combined import Combined
from microzone.response.methods.equivalent_linear import EquivalentLinear
from microzone.response.methods.linear import Linear
from microzone.response.methods.method import ResponseMethod
from microzone.response.methods.nonlinear import Nonlinear

RESPONSE_METHODS: dict[str, type[ResponseMethod]] = {
    "linear": Linear,
    "equivalent-linear": EquivalentLinear,
    "combined": Combined,
    "nonlinear": Nonlinear,
}
