"""How much a test can detect: power envelopes, local power and Monte Carlo studies."""

from .asymptotic import envelope, local_power, optimal_c, relative_efficiency
from .models import null_distribution
from .monte_carlo import study
from .processes import Process

__all__ = [
    "Process",
    "envelope",
    "local_power",
    "null_distribution",
    "optimal_c",
    "relative_efficiency",
    "study",
]
