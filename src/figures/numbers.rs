//! Amounts, counts and probabilities.

use std::ops::Range;

use crate::model::is_close;

const GROUPED: Range<f64> = 1e4..1e15;

/// Two decimals, or three significant digits if that is more, and no trailing zeros.
pub fn figure(number: f64) -> String {
    if number != 0.0 && !(1e-4..1e15).contains(&number.abs()) {
        return format!("{number:.2e}");
    }
    let decimals = decimals_of(number);
    format!("{:.decimals$}", number + 0.0).trim_end_matches('0').trim_end_matches('.').to_owned()
}

fn decimals_of(number: f64) -> usize {
    (2.0 - number.abs().log10().floor()).clamp(2.0, 6.0) as usize
}

/// Like [`figure`], but from 10,000 on whole and in groups of three.
pub fn amount(number: f64) -> String {
    if !GROUPED.contains(&number) {
        return figure(number);
    }
    let digits = format!("{number:.0}");
    digits.as_bytes().rchunks(3).rev().map(String::from_utf8_lossy).collect::<Vec<_>>().join(",")
}

/// An [`amount`] for a bound, which stays true only if it is rounded away from what it bounds.
pub fn bound(number: f64, outwards: fn(f64) -> f64) -> String {
    amount(if GROUPED.contains(&number) { round_to(0, number, outwards) } else { round_figure(number, outwards) })
}

/// To the digits that [`figure`] shows.
pub fn round_figure(number: f64, outwards: fn(f64) -> f64) -> f64 {
    let decimals = match number {
        0.0 | 1e-4..1e15 => decimals_of(number) as i32,
        _ => (2 - number.abs().log10().floor() as i32).min(f64::MAX_10_EXP),
    };
    round_to(decimals, number, outwards)
}

/// A rounding error does not count as a further digit.
fn round_to(decimals: i32, number: f64, outwards: fn(f64) -> f64) -> f64 {
    let scale = 10_f64.powi(decimals);
    let scaled = number * scale;
    if is_close(scaled, scaled.round()) { number } else { outwards(scaled) / scale }
}

/// Or the whole part if that is longer. For warnings, which must tell close numbers apart.
pub fn six_digits(number: f64) -> f64 {
    if number.abs() >= 1e5 { number.round() } else { format!("{number:.5e}").parse().unwrap_or(number) }
}

/// Only certainty shows as 0% or 100%.
pub fn percent(probability: f64) -> String {
    match probability * 100.0 {
        tiny if tiny > 1e-7 && tiny < 1.0 => "<1%".into(),
        almost if almost > 99.0 && almost < 100.0 - 1e-7 => ">99%".into(),
        percent => format!("{percent:.0}%"),
    }
}

pub fn count(number: usize, noun: &str) -> String {
    format!("{number} {noun}{}", if number == 1 { "" } else { "s" })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn figures_are_short_at_any_scale() {
        let shown = [0.0, 100.0, 12.504, 0.012_345, 1_234_567.891, 3e20].map(figure);
        assert_eq!(shown, ["0", "100", "12.5", "0.0123", "1234567.89", "3.00e20"]);
    }

    #[test]
    fn large_amounts_are_grouped() {
        assert_eq!([9999.5, 10_000.4, 1_234_567.891].map(amount), ["9999.5", "10,000", "1,234,568"]);
    }

    #[test]
    fn a_bound_is_rounded_outwards_but_not_for_a_rounding_error() {
        let numbers = [0.0, 0.1 + 0.2, 12.504, 10_000.6, 1.234e20];
        assert_eq!(numbers.map(|number| bound(number, f64::ceil)), ["0", "0.3", "12.51", "10,001", "1.24e20"]);
        assert_eq!(numbers.map(|number| bound(number, f64::floor)), ["0", "0.3", "12.5", "10,000", "1.23e20"]);
    }

    #[test]
    fn a_near_certainty_is_not_rounded_to_one() {
        assert_eq!([0.0, 0.001, 0.5, 0.999, 1.0].map(percent), ["0%", "<1%", "50%", ">99%", "100%"]);
    }
}
