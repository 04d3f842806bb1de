//! Dates and durations, as the seconds that the statistics take.
