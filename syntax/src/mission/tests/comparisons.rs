//! Comparisons, and the values in words.

use insta::assert_snapshot;

use super::{errors, items};
use crate::format::format;

#[test]
fn a_comparison_binds_tightest() {
    for (text, expected) in [
        ("H^3 !x<-1&y>=Top", "(& (hold 3 (not (x < -1))) (y >= Top))"),
        ("H^3 s>1 . H^2 s≠5.5.B", "(* (hold 3 (s > 1)) (hold 2 (s != 5.5)) B)"),
        (
            "\"a.b\" == “on” => step ≤ 2e-3 while H > 0",
            "(while (=> (a.b == <on>) (step <= 0.002)) (H > 0))",
        ),
        ("model > 1", "(model > 1)"),
        ("H^2E1 * H^1e5", "(* (hold 2 E1) (hold 1 e5))"),
    ] {
        assert_eq!(items(text), format!("Spec main {expected}"));
    }
}

#[test]
fn signs_get_spaces_and_values_do_not() {
    assert_eq!(
        format("spec s=H^1(x≥0.50&&m!=“a”)*!y<1E3\naccept s:{A,\nstep = -1,m=“a”}\n"),
        "spec s = H^1 (x >= 0.50 & m != \"a\") * !y < 1E3\naccept s: {A, step=-1, m=\"a\"}\n"
    );
}

#[test]
fn what_only_looks_like_one_is_explained() {
    assert_snapshot!(errors(&[
        "H^1 x = 3",
        "[m = \"park\"]^[0, 1]",
        "[x => 3]^[0, 1]",
        "[x =< 3]^[0, 1]",
        "x <> 3",
        "20 <= x",
        "let a = 20 <= x",
        "H^2 1 < x <= 3",
        "x > 1 < 3",
        "x >",
        "x > .5",
        "x > - 5",
        "x > 1,5",
        "x > 1e999",
        "x < \"a\"",
        "x == false",
        "x > 20 %",
        "x < 2 m/s",
        "x + 1 > 3",
        "x > 2 * 3",
        "(x) > 3",
        "H^2 (pose.x > 3)",
    ]));
}
