//! Tests of the public interface, one module a topic.

mod analysis;
mod compare;
mod extremes;
mod fit;
mod gev;
mod gof;
mod gpd;
mod knee;
mod learn;
mod maxima;
mod observations;
mod ranked;
mod stream;
mod support;
mod suspect;
mod tail;
mod threshold;
mod uncertainty;
mod validity;
