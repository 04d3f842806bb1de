//! Newton's method within bounds, as an argmin solver.
//!
//! One pass over the data gives the value and both derivatives, and a few passes reach the peak.
//! argmin's own Newton solvers take three passes a step, and know of no bounds and no support.

use argmin::core::{
    Error, Executor, IterState, KV, Operator, Problem, Solver, State, TerminationReason,
};

use super::{Expansion, LogLikelihood, Peak, dot};

const MAX_STEPS: u64 = 200;
const MAX_HALVINGS: usize = 40;

/// Where no step rises, a promise within this many tolerances is put down to rounding.
const ROUNDING: f64 = 1e4;

/// Climbs from `start`, which is within the bounds, to a local maximum. `None` if the likelihood
/// is not finite at the start.
pub(crate) fn maximise(likelihood: &impl LogLikelihood, start: Vec<f64>) -> Option<Peak> {
    let surface = Surface(likelihood);
    let newton = Newton {
        likelihood,
        here: surface.apply(&start).ok()??,
        parameters: start,
        converged: false,
    };
    let executor = Executor::new(surface, newton).configure(|state| state.max_iters(MAX_STEPS));
    let newton = executor.run().ok()?.solver;
    Some(Peak {
        parameters: newton.parameters,
        value: newton.here.value,
        converged: newton.converged,
    })
}

struct Surface<'a, L>(&'a L);

impl<L: LogLikelihood> Operator for Surface<'_, L> {
    type Param = Vec<f64>;
    type Output = Option<Expansion>;

    fn apply(&self, parameters: &Vec<f64>) -> Result<Option<Expansion>, Error> {
        Ok(self.0.expand(parameters).filter(Expansion::is_finite))
    }
}

struct Newton<'a, L> {
    likelihood: &'a L,
    parameters: Vec<f64>,
    here: Expansion,
    converged: bool,
}

type Progress = IterState<(), (), (), (), (), f64>;

impl<'a, L: LogLikelihood> Solver<Surface<'a, L>, Progress> for Newton<'a, L> {
    fn name(&self) -> &str {
        "Newton's method within bounds"
    }

    fn next_iter(
        &mut self,
        problem: &mut Problem<Surface<'a, L>>,
        state: Progress,
    ) -> Result<(Progress, Option<KV>), Error> {
        let stop = |state: Progress| {
            (
                state.terminate_with(TerminationReason::SolverConverged),
                None,
            )
        };
        let Some((step, is_concave)) = self.step() else {
            return Ok(stop(state));
        };
        let promise = dot(&step, &self.here.gradient);
        let tolerance = self.likelihood.tolerance(self.here.value);
        let mut length = self.room(&step);
        if promise <= tolerance {
            // So short a step needs no pass to check it.
            self.parameters = self.moved(&step, length);
            self.here.value += promise * length * (1.0 - length / 2.0);
            self.converged = is_concave;
            return Ok(stop(state));
        }
        for _ in 0..MAX_HALVINGS {
            let parameters = self.moved(&step, length);
            let there = problem.apply(&parameters)?;
            if let Some(there) = there.filter(|there| there.value > self.here.value) {
                (self.parameters, self.here) = (parameters, there);
                return Ok((state.cost(-self.here.value), None));
            }
            length /= 2.0;
        }
        self.converged = is_concave && promise <= ROUNDING * tolerance;
        Ok(stop(state))
    }
}

impl<L: LogLikelihood> Newton<'_, L> {
    /// The step that moves no parameter off a bound it rests on, and whether it is Newton's own.
    /// Where the function is not concave, Marquardt's damping turns it uphill.
    fn step(&self) -> Option<(Vec<f64>, bool)> {
        let Expansion {
            gradient,
            information,
            ..
        } = &self.here;
        let indices = 0..gradient.len();
        let mut held: Vec<usize> = (indices.clone())
            .filter(|&i| self.is_blocked(i, gradient[i]))
            .collect();
        loop {
            let factor = |damping| information.factor(damping, |i| held.contains(&i));
            let exact = factor(0.0);
            let is_concave = exact.is_some();
            let factor = exact.or_else(|| {
                // The least damping that works would leave the matrix close to singular.
                let mut dampings = (-12..20).map(|power| 4_f64.powi(power));
                factor(3.0 * dampings.find(|&damping| factor(damping).is_some())?)
            })?;
            let step = factor.solve(gradient.clone());
            let leaves = |&i: &usize| !held.contains(&i) && self.is_blocked(i, step[i]);
            match indices.clone().find(leaves) {
                Some(i) => held.push(i),
                None => return Some((step, is_concave)),
            }
        }
    }

    fn is_blocked(&self, index: usize, direction: f64) -> bool {
        let (low, high) = self.likelihood.bounds(index);
        let value = self.parameters[index];
        (value <= low && direction <= 0.0) || (value >= high && direction >= 0.0)
    }

    /// The share of `step` that reaches the first bound: a hair more, so as to rest on it.
    fn room(&self, step: &[f64]) -> f64 {
        let moving = step.iter().enumerate().filter(|(_, step)| **step != 0.0);
        moving.fold(1.0, |room, (i, &step)| {
            let (low, high) = self.likelihood.bounds(i);
            let bound = if step < 0.0 { low } else { high };
            f64::min(room, (bound - self.parameters[i]) / step * (1.0 + 1e-9))
        })
    }

    fn moved(&self, step: &[f64], length: f64) -> Vec<f64> {
        let pairs = self.parameters.iter().zip(step).enumerate();
        pairs
            .map(|(i, (value, step))| {
                let (low, high) = self.likelihood.bounds(i);
                (value + length * step).clamp(low, high)
            })
            .collect()
    }
}
