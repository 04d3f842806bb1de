//! The GEV's tests, intervals and trends.
