//! Tests of the `taak` command, run as a user runs it.

mod answer;
mod calibrate;
mod cut;
mod eval;
mod explain;
mod frame;
mod fuse;
mod label;
mod maxima;
mod reading;
mod released;
mod support;
mod tail;
mod watch;
