//! Reals as Free Pascal and C print them.

/// The width of a real that is printed without one.
pub const FULL_WIDTH: usize = 24;

/// A real's 17 significant digits. The first has the weight 10^exponent.
struct Digits {
    digits: Vec<u8>,
    exponent: i64,
}

impl Digits {
    fn of(real: f64) -> Self {
        let text = format!("{:.16e}", real.abs());
        let (mantissa, exponent) = text.split_once('e').unwrap_or_default();
        let digits =
            mantissa.trim_end_matches('0').bytes().filter(u8::is_ascii_digit).map(|digit| digit - b'0').collect();
        Self { digits, exponent: exponent.parse().unwrap_or(0) }
    }

    /// Halves round up, and so does 4999…9x, which Free Pascal takes for an inexact half.
    fn rounded(mut self, keep: i64) -> Self {
        let Some(cut) = usize::try_from(keep).ok().filter(|&cut| cut < self.digits.len()) else {
            self.digits.truncate(if keep < 0 { 0 } else { usize::MAX });
            return self;
        };
        let mut carries = match self.digits.split_off(cut)[..] {
            [4, ref nines @ .., almost, _] if !nines.is_empty() => almost >= 8 && nines.iter().all(|&digit| digit == 9),
            [first, ..] => first >= 5,
            [] => false,
        };
        for digit in self.digits.iter_mut().rev() {
            (*digit, carries) = ((*digit + u8::from(carries)) % 10, carries && *digit == 9);
        }
        if carries {
            self.digits.insert(0, 1);
            self.exponent += 1;
        }
        self
    }

    fn text(&self, positions: std::ops::Range<i64>) -> String {
        let digit =
            |position| usize::try_from(position).ok().and_then(|position| self.digits.get(position)).unwrap_or(&0);
        positions.map(|position| char::from(b'0' + digit(position))).collect()
    }
}

/// `write(x:width)`: ` 1.50E+000`.
pub fn floating(real: f64, width: usize) -> String {
    let decimals = width.saturating_sub(8).clamp(1, 16) as i64;
    let digits = Digits::of(real).rounded(decimals + 1);
    let sign = if real.is_sign_negative() { '-' } else { ' ' };
    format!("{sign}{}.{}E{:+04}", digits.text(0..1), digits.text(1..decimals + 1), digits.exponent)
}

/// `write(x:0:decimals)`.
pub fn fixed(real: f64, decimals: usize) -> String {
    let digits = Digits::of(real);
    let keep = digits.exponent + 1 + decimals as i64;
    let digits = digits.rounded(keep);
    let point = digits.exponent + 1;
    let sign = if real.is_sign_negative() { "-" } else { "" };
    let dot = if decimals > 0 { "." } else { "" };
    format!("{sign}{}{dot}{}", digits.text(point.min(1) - 1..point), digits.text(point..point + decimals as i64))
}

/// A whole real as an integer, unless it is too large for all its digits to count.
pub fn whole(real: f64) -> Option<String> {
    (real.fract() == 0.0 && real.abs() < 1e16).then(|| (real as i64).to_string())
}

/// C's `%g`.
pub fn general(real: f64) -> String {
    let trimmed = |text: &str| {
        if text.contains('.') { text.trim_end_matches('0').trim_end_matches('.').to_owned() } else { text.to_owned() }
    };
    let scientific = format!("{real:.5e}");
    let (mantissa, exponent) = scientific.split_once('e').unwrap_or_default();
    match exponent.parse().unwrap_or(0i32) {
        exponent @ -4..6 => trimmed(&format!("{real:.*}", (5 - exponent) as usize)),
        exponent => format!("{}e{exponent:+03}", trimmed(mantissa)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn reals_print_as_free_pascal_prints_them() {
        assert_eq!(floating(1.0 / 3.0, FULL_WIDTH), " 3.3333333333333331E-001");
        assert_eq!(
            [floating(9.9999, 9), floating(-2.5, 10), floating(0.0, 1)],
            [" 1.0E+001", "-2.50E+000", " 0.0E+000"]
        );
        let fixed = [(0.125, 2), (1.005, 2), (2.5, 0), (0.5, 0), (-0.001, 2), (0.006, 2), (99.96, 1), (0.1, 20)]
            .map(|(real, decimals)| fixed(real, decimals));
        assert_eq!(fixed, ["0.13", "1.01", "3", "1", "-0.00", "0.01", "100.0", "0.10000000000000001000"]);
    }

    #[test]
    fn general_is_percent_g() {
        assert_eq!(
            [37.4, 5.0, 100000.0, 1e6, 0.00001234, 1.0 / 3.0].map(general),
            ["37.4", "5", "100000", "1e+06", "1.234e-05", "0.333333"]
        );
    }
}
