//! The chance of a spec against the steps that are added to its deadlines.

use twtl_analysis::Probability;
use twtl_analysis::wording::{Clock, exact_percent};

use super::Picture;
use super::canvas::{Align, Canvas, Ink, MARGIN, Point, at, text_width};

pub(in crate::render) const CURVE_TITLE: &str = "Chance against deadlines";
const SIZE: Point = Point { x: 300.0, y: 160.0 };

/// `None` if there are no two points to join.
pub(in crate::render) fn curve(
    heading: &str,
    found: &Probability,
    clock: Clock,
) -> Option<Picture> {
    let [(first, _), .., (last, _)] = found.curve[..] else { return None };
    let mut canvas = Canvas::default();
    let corner = at(MARGIN + text_width("100% "), canvas.heading(heading) + 8.0);
    let place = |steps: i64, chance: f64| {
        let share = (steps - first) as f64 / (last - first) as f64;
        corner.moved(SIZE.x * share, SIZE.y * (1.0 - chance))
    };
    let level = |chance: f64| format!("M{}L{}", place(first, chance), place(last, chance));
    for chance in [0.0, 0.25, 0.5, 0.75, 1.0] {
        canvas.path(&level(chance), Ink::Faint, 1.0);
        let anchor = place(first, chance).moved(-8.0, 0.0);
        canvas.text(anchor, Align::End, Ink::Muted, &exact_percent(chance));
    }
    canvas.line(place(0, 0.0), place(0, 1.0), Ink::Muted, 1.0);
    let mut labelled = Vec::new();
    let ticks = [0].into_iter().chain(found.relaxation().map(|steps| steps as i64));
    for steps in ticks.chain(found.curve.iter().map(|point| point.0)) {
        let text = if steps == 0 { "0".into() } else { format!("{steps:+}") };
        let (anchor, half) = (place(steps, 0.0).moved(0.0, 14.0), text_width(&text) / 2.0 + 4.0);
        if labelled.iter().all(|&(x, other): &(f64, f64)| (x - anchor.x).abs() > half + other) {
            canvas.text(anchor, Align::Middle, Ink::Muted, &text);
            labelled.push((anchor.x, half));
        }
    }
    let below = corner.moved(SIZE.x / 2.0, SIZE.y + 32.0);
    canvas.text(below, Align::Middle, Ink::Muted, "steps added to every deadline");
    if let Some((required, _)) = found.requirement {
        canvas.dashes(&level(required), Ink::Bad, 1.3);
        let key = at(corner.x, below.y + 22.0);
        canvas.dashes(&format!("M{key}h18"), Ink::Bad, 1.3);
        let text = format!("the required {}", exact_percent(required));
        canvas.text(key.moved(26.0, 0.0), Align::Start, Ink::Text, &text);
    }
    let points: Vec<_> = found.curve.iter().map(|it| place(it.0, it.1).to_string()).collect();
    canvas.stroke(&format!("M{}", points.join("L")), Ink::Accent, 2.0, 1.0);
    for &(steps, chance) in &found.curve {
        let is_enough = found.relaxation().is_some_and(|enough| enough as i64 == steps);
        let (radius, ink) = match steps {
            _ if is_enough => (5.0, Ink::Good),
            0 if found.misses_requirement() => (5.0, Ink::Bad),
            0 => (5.0, Ink::Accent),
            _ => (3.0, Ink::Accent),
        };
        canvas.open_group(None, &format!("{}: {}", clock.moved_by(steps), found.percent(chance)));
        canvas.disc(place(steps, chance), radius, ink, 1.0, 0.0);
        canvas.close_group();
    }
    Some(canvas.finish(CURVE_TITLE))
}
