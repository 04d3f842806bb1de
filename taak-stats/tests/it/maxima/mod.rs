//! Fits to block maxima.
