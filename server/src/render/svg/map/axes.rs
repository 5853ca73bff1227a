//! The numbers along the top and the left of a grid: its columns and rows, or metres.

use twtl_syntax::model::{Grid, Occupancy};

use super::MapCanvas;
use super::grid::PITCH_FOR_LINES;
use crate::render::svg::canvas::{Align, Ink, Point, at, text_width};

/// A text, and how far along its side of the panel it stands.
type Tick = (String, f64);

const TICK_LENGTH: f64 = 3.0;

/// The room that the numbers of the rows need.
pub(super) fn width(grid: &Grid) -> f64 {
    let Some(map) = grid.occupancy() else { return text_width(&grid.height().to_string()) };
    // No panel is this tall, so no tick has more digits than one of these.
    let [low, high] = map.corners();
    let ticks = metres(low.y, high.y, 600.0, 30.0);
    ticks.iter().map(|(text, _)| text_width(text)).fold(0.0, f64::max) + TICK_LENGTH
}

/// 1, 2, 5, 10, 20 and so on.
fn round_steps() -> impl Iterator<Item = u64> {
    (0..13).flat_map(|power| [1, 2, 5].map(|it| it * 10_u64.pow(power)))
}

/// At the middles of cells, at least `room` apart.
fn cells(count: u32, length: f64, room: f64) -> Vec<Tick> {
    let pitch = length / f64::from(count.max(1));
    let step = round_steps().find(|&step| step as f64 * pitch >= room).unwrap_or(u64::MAX);
    let tick = |it: u32| (it.to_string(), (f64::from(it) + 0.5) * pitch);
    (0..count).step_by(step as usize).map(tick).collect()
}

/// At round numbers of metres from `low` to `high`, at least `room` apart.
fn metres(low: f64, high: f64, length: f64, room: f64) -> Vec<Tick> {
    let scale = length / (high - low);
    let millimetres = round_steps().find(|&step| step as f64 / 1e3 * scale >= room);
    let step = millimetres.unwrap_or(u64::MAX) as f64;
    let tick = |count: i64| {
        let metres = count as f64 * step / 1e3;
        (format!("{metres} m"), (metres - low) * scale)
    };
    let (first, last) = ((low * 1e3 / step - 1e-6).ceil(), (high * 1e3 / step + 1e-6).floor());
    (first as i64..=last as i64).map(tick).collect()
}

fn in_metres(map: &Occupancy, size: Point) -> [Vec<Tick>; 2] {
    let [low, high] = map.corners();
    let widest = [low.x, high.x].map(|x| text_width(&format!("{x:.1} m")));
    let columns = metres(low.x, high.x, size.x, widest[0].max(widest[1]) + 20.0);
    let upwards = metres(low.y, high.y, size.y, 40.0);
    [columns, upwards.into_iter().map(|(text, y)| (text, size.y - y)).collect()]
}

impl MapCanvas<'_> {
    pub(super) fn axes(&mut self, grid: &Grid, corner: Point) {
        let size = self.layout.size;
        let ([columns, rows], mark) = match grid.occupancy() {
            Some(map) => (in_metres(map, size), TICK_LENGTH),
            None => {
                let room = if self.layout.pitch < PITCH_FOR_LINES { 40.0 } else { 20.0 };
                let widest = text_width(&grid.width().to_string()) + 8.0;
                (
                    [
                        cells(grid.width(), size.x, widest.max(room)),
                        cells(grid.height(), size.y, room),
                    ],
                    0.0,
                )
            }
        };
        if mark > 0.0 {
            let above = columns.iter().map(|(_, x)| format!("M{}v-{mark}", corner.moved(*x, 0.0)));
            let left = rows.iter().map(|(_, y)| format!("M{}h-{mark}", corner.moved(0.0, *y)));
            self.canvas.stroke(&above.chain(left).collect::<String>(), Ink::Muted, 1.0, 1.0);
        }
        let columns =
            columns.into_iter().map(|(text, x)| (text, corner.moved(x, -9.0), Align::Middle));
        let rows = rows
            .into_iter()
            .map(|(text, y)| (text, corner.moved(-4.0 - mark, y.max(7.0)), Align::End));
        for (text, anchor, align) in columns.chain(rows) {
            self.canvas.text(anchor, align, Ink::Muted, &text);
            let half = at(text_width(&text) / 2.0, 7.0);
            let shift = if matches!(align, Align::End) { -half.x } else { 0.0 };
            self.captions.keep_area_clear(anchor.moved(shift, 0.0), half);
        }
    }
}
