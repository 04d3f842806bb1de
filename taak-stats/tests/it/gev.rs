//! The generalized extreme-value distribution.
