"""Measures of a depth record. One that does not exist for the record is NaN."""
