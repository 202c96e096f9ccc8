//! Mokotoff's valid inequalities (section 2.5.2).

/// A share of a job that is smaller than this is HiGHS' rounding.
const NOTHING: f64 = 1e-6;

/// For one machine: the sum of factor × x over these jobs is at most `limit`.
#[derive(Debug, PartialEq)]
pub struct Cut {
    pub terms: Vec<(usize, f64)>,
    pub limit: f64,
}

/// Equation 2.36, if the machine's `shares` of the jobs break it. It holds in every plan that ends by `makespan`: the
/// jobs that the machine has a share of are too long by some excess, so one that leaves frees only that much.
pub fn cut(lengths: &[f64], shares: &[f64], makespan: f64) -> Option<Cut> {
    let jobs = || (0..lengths.len()).filter(|&job| shares[job] > NOTHING);
    let excess = jobs().map(|job| lengths[job]).sum::<f64>() - makespan;
    let terms: Vec<_> = jobs().map(|job| (job, lengths[job].min(excess))).collect();
    let limit = makespan - jobs().map(|job| (lengths[job] - excess).max(0.0)).sum::<f64>();
    let used: f64 = terms.iter().map(|&(job, factor)| factor * shares[job]).sum();
    (excess > 0.0 && used > limit + NOTHING * makespan).then_some(Cut { terms, limit })
}
