//! The stream and the search for suspects, in both widths: any values leave a limit and a state
//! that can be read back, and a suspect is one of the values.

#![no_main]

use libfuzzer_sys::fuzz_target;
use taak_fuzz::Values;
use taak_stats::stream::{Options, Spot};
use taak_stats::{Real, Threshold, suspect};

fuzz_target!(|input: (u8, Values)| {
    let (drift, values) = (usize::from(input.0 % 4), input.1);
    check::<f64>(&values.to_vec(), drift);
    check::<f32>(&values.to_vec(), drift);
});

fn check<T: Real>(values: &[T], drift: usize) {
    let options = Options::new(0.05).tail_share(0.5).warm_up(20).memory(12);
    let mut spot = options.drift(drift).start().unwrap();
    for &value in values.iter().chain(values) {
        assert_eq!(spot.push(value).is_ok(), value.is_finite());
        assert!(!spot.limit().is_some_and(T::is_nan), "{spot:?}");
    }
    let stored = serde_json::to_string(&spot).unwrap();
    assert_eq!(serde_json::from_str::<Spot<T>>(&stored).unwrap(), spot);

    let dominant = suspect::dominant(values, Threshold::Above(T::zero()));
    for found in suspect::find(values).into_iter().chain(dominant) {
        assert_eq!(T::narrow(found.value), values[found.position]);
    }
}
