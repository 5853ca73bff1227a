//! Decimal digits to exact fixed-point numbers, for missions and for the times of logs.

pub(crate) const PLACES: usize = 18;
/// An `i128` of such parts still holds nanoseconds since 1970.
pub(crate) const ONE: i128 = 10_i128.pow(PLACES as u32);

pub(crate) enum Parsed {
    /// The number times [`ONE`].
    Exact(i128),
    /// It has more places, and this is the next above it.
    RoundedUp(i128),
    TooLarge,
}

/// Reads `-1.5`, `.5`, `2,5` or `25e-4`. `None` if the text is no number.
pub(crate) fn parse(text: &str) -> Option<Parsed> {
    let (mantissa, exponent) = match text.bytes().position(|byte| byte | 32 == b'e') {
        Some(at) => (&text[..at], text[at + 1..].parse::<i32>().ok()?),
        None => (text, 0),
    };
    let digits = mantissa.strip_prefix(['-', '+']).unwrap_or(mantissa).as_bytes();
    let point = digits.iter().position(|byte| matches!(byte, b'.' | b','));
    let (whole, fraction) =
        point.map_or((digits, &[][..]), |at| (&digits[..at], &digits[at + 1..]));
    if whole.is_empty() && fraction.is_empty() {
        return None;
    }
    let mut places = (whole.len() + PLACES) as i64 + i64::from(exponent);
    let (mut scaled, mut is_cut) = (0_i128, false);
    for digit in whole.iter().chain(fraction) {
        let digit = digit.checked_sub(b'0').filter(|&digit| digit < 10)?;
        if places <= 0 {
            is_cut |= digit > 0;
        } else if scaled < i128::MAX / 10 {
            (scaled, places) = (10 * scaled + i128::from(digit), places - 1);
        } else {
            return Some(Parsed::TooLarge);
        }
    }
    let zeros = if scaled == 0 { 0 } else { places.clamp(0, 99) as u32 };
    let scaled = 10_i128.checked_pow(zeros).and_then(|power| scaled.checked_mul(power));
    Some(match (scaled, text.starts_with('-'), is_cut) {
        (None, ..) => Parsed::TooLarge,
        (Some(scaled), false, false) => Parsed::Exact(scaled),
        (Some(scaled), true, false) => Parsed::Exact(-scaled),
        (Some(scaled), false, true) => Parsed::RoundedUp(scaled.saturating_add(1)),
        (Some(scaled), true, true) => Parsed::RoundedUp(-scaled),
    })
}

/// `digits` with the last `places` of them after a point, and no zeros at the end of those.
pub(crate) fn with_point(digits: i128, places: usize) -> String {
    let padded = format!("{:0>width$}", digits.unsigned_abs(), width = places + 1);
    let (whole, fraction) = padded.split_at(padded.len() - places);
    let text = format!("{}{whole}.{fraction}", if digits < 0 { "-" } else { "" });
    text.trim_end_matches('0').trim_end_matches('.').into()
}
