//! A threshold on a stream.
