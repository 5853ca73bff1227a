//! When one name is likely a typo for another.

use std::hash::{BuildHasher, Hash, Hasher};

use rustc_hash::{FxBuildHasher, FxHashMap};

/// Longer names are near only if their letters are the same.
const LONGEST_WITH_TYPO: usize = 64;
/// A word this short, like the `B` of `roomB` or the `ne` of `gate_ne`, tells siblings apart.
const LONGEST_TAG: usize = 2;

/// Whether two different names are likely meant to be one: they differ only in case and
/// separators, or by one typo. Siblings such as `r1` and `r2`, or `bayA` and `bayB`, are not.
///
/// ```
/// use twtl_syntax::spelling::is_near;
///
/// assert!(is_near("Fire", "fire") && is_near("room_1", "Room1") && is_near("Smoke", "Smoek"));
/// assert!(!is_near("room1", "room2") && !is_near("hall", "wall"));
/// ```
pub fn is_near(a: &str, b: &str) -> bool {
    a != b && Spelling::of(a).is_near(&Spelling::of(b))
}

/// Whether two names differ in nothing but case and separators.
pub(crate) fn is_alike(a: &str, b: &str) -> bool {
    is_near(a, b) && Spelling::of(a).letters == Spelling::of(b).letters
}

/// For each of `names` that is near one of `others`: the places of the two in their lists.
/// The time follows the lengths of the lists, not their product.
pub fn near_pairs(names: &[&str], others: &[&str]) -> Vec<(usize, usize)> {
    /// Bounds the work on lists of many names that are all alike.
    const MOST_ALIKE: usize = 32;
    if names.is_empty() || others.is_empty() {
        return Vec::new();
    }
    let mut index: FxHashMap<u64, Vec<usize>> = FxHashMap::default();
    for (at, other) in others.iter().enumerate() {
        for key in Spelling::of(other).keys() {
            let alike = index.entry(key).or_default();
            alike.extend((alike.len() < MOST_ALIKE).then_some(at));
        }
    }
    let nearest = |name: &str| {
        let spelling = Spelling::of(name);
        let alike = spelling.keys().filter_map(|key| index.get(&key)).flatten();
        let near = alike.filter(|&&at| others[at] != name).filter_map(|&at| {
            let other = Spelling::of(others[at]);
            spelling.is_near(&other).then(|| (spelling.letters != other.letters, at))
        });
        near.min().map(|(_, at)| at)
    };
    names.iter().enumerate().filter_map(|(at, name)| Some((at, nearest(name)?))).collect()
}

/// A name without what people vary by accident.
#[derive(Default)]
pub(crate) struct Spelling {
    /// In lower case.
    pub(crate) letters: Vec<char>,
    /// For each letter, whether it is part of a tag.
    in_tag: Vec<bool>,
    /// Its numbers and symbols, which must agree exactly.
    pub(crate) marks: String,
}

impl Spelling {
    pub(crate) fn of(name: &str) -> Self {
        let mut spelling = Self::default();
        let mut chars = name.chars().peekable();
        let (mut previous, mut is_leading_zero) = (' ', false);
        while let Some(c) = chars.next() {
            let before_digit = chars.peek().is_some_and(|next| next.is_numeric());
            let word = spelling.letters.len() - spelling.in_tag.len();
            if !c.is_alphabetic() || (c.is_uppercase() && previous.is_lowercase()) {
                spelling.end_word();
            }
            let starts_number = !previous.is_numeric() && !spelling.marks.ends_with('.');
            is_leading_zero = c == '0' && before_digit && (starts_number || is_leading_zero);
            let digits = || chars.clone().take_while(|c| c.is_numeric());
            match c {
                _ if c.is_alphabetic() => spelling.letters.extend(c.to_lowercase()),
                _ if is_leading_zero => {}
                _ if c.is_numeric() => {
                    spelling.marks.push(c);
                    spelling.marks.extend((!before_digit).then_some(' '));
                }
                // To Python, `1.0` and `1` are one state.
                '.' if previous.is_numeric()
                    && before_digit
                    && digits().all(|digit| digit == '0') =>
                {
                    while chars.next_if_eq(&'0').is_some() {}
                }
                // A sign or a decimal point, unlike the hyphen of `room-1`.
                '-' if before_digit && word < 2 => spelling.marks.push(c),
                '.' if before_digit && previous.is_numeric() => spelling.marks.push(c),
                '_' | '-' | '.' | ',' | ':' | ';' | '\u{300}'..='\u{36f}' => {}
                _ if crate::data::is_blank(c) => {}
                _ => spelling.marks.push(c),
            }
            previous = c;
        }
        spelling.end_word();
        spelling
    }

    fn end_word(&mut self) {
        let is_tag = self.letters.len() - self.in_tag.len() <= LONGEST_TAG;
        self.in_tag.resize(self.letters.len(), is_tag);
    }

    fn is_near(&self, other: &Self) -> bool {
        if self.marks != other.marks || (self.marks.is_empty() && self.letters.is_empty()) {
            return false;
        }
        let (long, short) =
            if self.letters.len() < other.letters.len() { (other, self) } else { (self, other) };
        let (a, b) = (&long.letters, &short.letters);
        let start = a.iter().zip(b).take_while(|(a, b)| a == b).count();
        let (a, b) = (&a[start..], &b[start..]);
        let end = a.iter().rev().zip(b.iter().rev()).take_while(|(a, b)| a == b).count();
        let length = long.letters.len();
        match (&a[..a.len() - end], &b[..b.len() - end]) {
            ([], []) => true,
            _ if length > LONGEST_WITH_TYPO || long.in_tag[start] => false,
            ([a, b], [c, d]) => (a, b) == (d, c),
            // Another first letter makes another word: `hall` and `wall`, `stop` and `top`.
            ([_], [] | [_]) => start > 0 && length >= 4,
            _ => false,
        }
    }

    /// Hashes of the name, whole and with each letter left out. Near names share one.
    fn keys(&self) -> impl Iterator<Item = u64> {
        let length = self.letters.len();
        let first_left_out = if (3..=LONGEST_WITH_TYPO).contains(&length) { 0 } else { length };
        (first_left_out..=length).map(move |left_out| {
            let mut hasher = FxBuildHasher.build_hasher();
            self.marks.hash(&mut hasher);
            let kept = self.letters.iter().enumerate().filter(|(at, _)| *at != left_out);
            kept.for_each(|(_, letter)| letter.hash(&mut hasher));
            hasher.finish()
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn typos_are_told_from_siblings() {
        let near = "Fire/fire a/A far/fra dock/dok dock/docks Smoke/Smoek room_1/Room1 room-1/room1 \
            r01/r1 (1.0,0.00)/(1,0) (0,1)/(0,\t1) b,/b kitchen2/kitchn2 low_battery/LowBattery café/cafe\u{301}";
        let apart = "r1/r2 room/room1 r1/g1 r10/r1 c1_12/c11_2 bayA/bayB bay/bayA gate_ne/gate_nw \
            hall/wall stop/top bay/bar (-1,0)/(1,0) x1.05/x1.5 q/q' east/west load/unload A/A _/-";
        for (pairs, expected) in [(near, true), (apart, false)] {
            for (a, b) in pairs.split(' ').filter_map(|pair| pair.split_once('/')) {
                assert_eq!((is_near(a, b), is_near(b, a)), (expected, expected), "{a} {b}");
            }
        }
    }

    #[test]
    fn the_index_finds_what_comparing_all_pairs_finds() {
        let mut random = fastrand::Rng::with_seed(3);
        let mut name = || -> String {
            (0..random.usize(1..7)).map(|_| b"abcdeA_1"[random.usize(..8)] as char).collect()
        };
        for _ in 0..100 {
            let all: Vec<_> = (0..60).map(|_| name()).collect();
            let all: Vec<_> = all.iter().map(String::as_str).collect();
            let (names, others) = all.split_at(30);
            let found = near_pairs(names, others);
            assert!(found.iter().all(|&(name, other)| is_near(names[name], others[other])));
            let expected = names.iter().filter(|a| others.iter().any(|b| is_near(a, b)));
            assert_eq!(found.len(), expected.count());
        }
    }
}
