"""An error law unlike any in the catalogue, which declares no more than it must."""

import numpy as np
from scipy import special, stats

from core.parts.error_law import ErrorLaw
from core.parts.parameters import Parameter


class LogGamma(ErrorLaw):
    is_symmetric = False

    def law(self, shape):
        deviation = np.sqrt(special.polygamma(1, shape))
        return stats.loggamma(shape, -special.psi(shape) / deviation, 1 / deviation)

    def log_densities(self, values, errors):
        return self.law(values[0]).logpdf(np.minimum(errors, 50))

    def scores(self, values, errors):
        (shape,), (first, second, third) = values, special.polygamma([0, 1, 2], values[0])
        x, spreading = first + np.sqrt(second) * np.minimum(errors, 50), third / (2 * second)
        by_x = shape - np.exp(x)
        by_shape = x - first + spreading + by_x * (second + spreading * (x - first))
        return by_x * np.sqrt(second), by_shape[None]

    def quantiles(self, values, probabilities):
        return self.law(values[0]).ppf(probabilities)

    def name(self, values):
        return f"log-gamma({values[0]:.3g})"


LOG_GAMMA = LogGamma(
    key="log-gamma",
    label="log-gamma",
    phrase="log-gamma errors",
    parameters=(Parameter("shape", "k", "shape", (0.5, 8)),),
    start=(3.0,),
)
