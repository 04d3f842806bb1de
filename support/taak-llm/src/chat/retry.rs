//! How long to wait before trying again.

use std::sync::{Mutex, PoisonError};
use std::thread;
use std::time::{Duration, Instant, SystemTime};

const FIRST_BACKOFF: Duration = Duration::from_millis(500);
const LONGEST_BACKOFF: Duration = Duration::from_secs(30);

/// The wait after the failure of attempt number `attempt`, counted from 0. It is random by half
/// either way, so that calls which failed together do not return together.
pub fn backoff(attempt: u32) -> Duration {
    let doubled = FIRST_BACKOFF.saturating_mul(2_u32.saturating_pow(attempt));
    doubled.min(LONGEST_BACKOFF).mul_f64(0.5 + fastrand::f64())
}

/// The wait that a `Retry-After` header asks for, in seconds or as a date.
pub fn requested_wait(header: &str, now: SystemTime) -> Option<Duration> {
    let header = header.trim();
    match header.parse::<f64>() {
        Ok(seconds) if seconds >= 0.0 => {
            Some(Duration::try_from_secs_f64(seconds).unwrap_or(Duration::MAX))
        }
        Ok(_) => None,
        Err(_) => {
            let date = httpdate::parse_http_date(header).ok()?;
            Some(date.duration_since(now).unwrap_or_default())
        }
    }
}

/// A pause that holds back every worker: a rate limit is on the account, not on one call.
#[derive(Debug, Default)]
pub struct Pause {
    until: Mutex<Option<Instant>>,
}

impl Pause {
    pub fn extend(&self, wait: Duration) {
        let mut until = self.until.lock().unwrap_or_else(PoisonError::into_inner);
        *until = (*until).max(Some(Instant::now() + wait));
    }

    pub fn sit_out(&self) {
        while let Some(remaining) = self.remaining() {
            thread::sleep(remaining + remaining.min(FIRST_BACKOFF).mul_f64(fastrand::f64()));
        }
    }

    fn remaining(&self) -> Option<Duration> {
        let until = *self.until.lock().unwrap_or_else(PoisonError::into_inner);
        until?.checked_duration_since(Instant::now())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_backoff_doubles_up_to_a_limit_and_is_spread_around_that() {
        fastrand::seed(1);
        for (attempt, middle) in [(0, 0.5), (1, 1.0), (2, 2.0), (6, 30.0), (u32::MAX, 30.0)] {
            let ratios = [(); 200].map(|()| backoff(attempt).as_secs_f64() / middle);
            assert!(ratios.iter().all(|ratio| (0.5..=1.5).contains(ratio)));
            assert!(ratios.iter().any(|&r| r < 0.6) && ratios.iter().any(|&r| r > 1.4));
        }
    }

    #[test]
    fn retry_after_is_seconds_or_a_date() {
        let now = SystemTime::UNIX_EPOCH + Duration::from_secs(60);
        for (header, expected) in [
            ("7", Some(Duration::from_secs(7))),
            (" 0.25 ", Some(Duration::from_millis(250))),
            ("1e99", Some(Duration::MAX)),
            (
                "Thu, 01 Jan 1970 00:01:30 GMT",
                Some(Duration::from_secs(30)),
            ),
            ("Thu, 01 Jan 1970 00:00:30 GMT", Some(Duration::ZERO)),
            ("-1", None),
            ("NaN", None),
            ("soon", None),
        ] {
            assert_eq!(requested_wait(header, now), expected, "{header}");
        }
    }
}
