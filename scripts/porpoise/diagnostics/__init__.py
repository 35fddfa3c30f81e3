"""Measures of a depth record. One that does not exist for the record is NaN."""

from porpoise.diagnostics.periods import period
from porpoise.diagnostics.recovery import recovery_rate
from porpoise.diagnostics.summaries import after_transient, amplitude, autocorrelation, variance

__all__ = ["after_transient", "amplitude", "autocorrelation", "period", "recovery_rate", "variance"]
