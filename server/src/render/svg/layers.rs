//! Places a small directed graph in layers: ranks, then an order in each, then coordinates.
//!
//! "Along" is the direction of the edges and "across" is within a layer, so the caller chooses
//! whether the graph runs rightwards or downwards.

/// The room that something needs around the point that edges pass through.
#[derive(Clone, Copy, Default)]
pub(super) struct Room {
    pub(super) along: f64,
    pub(super) before: f64,
    pub(super) after: f64,
}

pub(super) struct Link {
    pub(super) from: usize,
    pub(super) to: usize,
    pub(super) label: Room,
}

#[derive(Clone, Copy)]
pub(super) struct NodePosition {
    pub(super) along: f64,
    pub(super) across: f64,
    /// The thickness of its layer.
    pub(super) depth: f64,
}

pub(super) struct Layout {
    pub(super) nodes: Vec<NodePosition>,
    /// For each link, where it crosses each layer between its ends. Its label is at the first.
    pub(super) routes: Vec<Vec<NodePosition>>,
}

const GAP_ALONG: f64 = 22.0;
const GAP_ACROSS: f64 = 18.0;
const SWEEPS: usize = 24;

struct Item {
    rank: usize,
    room: Room,
    /// Its neighbours in the layer before, and in the layer after.
    neighbours: [Vec<usize>; 2],
    across: f64,
}

/// Every node must be reachable from node 0, and no link may be a loop.
pub(super) fn arrange(nodes: &[Room], links: &[Link]) -> Layout {
    let item = |rank, room| Item { rank, room, neighbours: Default::default(), across: 0.0 };
    // Nodes take the even layers, which leaves one between any two for labels.
    let ranked = ranks(nodes.len(), links).into_iter().zip(nodes);
    let mut items: Vec<_> = ranked.map(|(rank, &room)| item(2 * rank, room)).collect();
    let mut routes = Vec::new();
    for link in links {
        let (start, end) = (items[link.from].rank, items[link.to].rank);
        let first = items.len();
        for step in 1..start.abs_diff(end) {
            let room = if step == 1 { link.label } else { Room::default() };
            items.push(item(if start < end { start + step } else { start - step }, room));
        }
        let chain: Vec<_> =
            [link.from].into_iter().chain(first..items.len()).chain([link.to]).collect();
        for pair in chain.windows(2) {
            items[pair[0]].neighbours[usize::from(start < end)].push(pair[1]);
            items[pair[1]].neighbours[usize::from(start > end)].push(pair[0]);
        }
        routes.push(first..items.len());
    }
    let layers = order(&items);
    align(&mut items, &layers, nodes.len());
    for route in routes.iter().cycle().take(4 * routes.len()) {
        straighten(&mut items, &layers, route.clone());
    }

    let edge =
        items.iter().map(|item| item.across - item.room.before).fold(f64::INFINITY, f64::min);
    let mut start = 0.0;
    let mut bands = Vec::new();
    for layer in &layers {
        let depth = layer.iter().map(|&index| items[index].room.along).fold(0.0, f64::max);
        bands.push((start + depth / 2.0, depth));
        // A link that moves far sideways needs room, or it would graze the nodes that it passes.
        let shifts = layer.iter().map(|&index| &items[index]).flat_map(|item| {
            item.neighbours[1].iter().map(|&next| (items[next].across - item.across).abs())
        });
        start += depth + (shifts.fold(0.0, f64::max) / 3.5).clamp(GAP_ALONG, 4.0 * GAP_ALONG);
    }
    let place = |index: usize| {
        let (along, depth) = bands[items[index].rank];
        NodePosition { along, across: items[index].across - edge, depth }
    };
    Layout {
        nodes: (0..nodes.len()).map(place).collect(),
        routes: routes.into_iter().map(|route| route.map(place).collect()).collect(),
    }
}

/// Longest paths, with the links that close a cycle turned round.
fn ranks(count: usize, links: &[Link]) -> Vec<usize> {
    fn visit(node: usize, links: &[Link], seen: &mut [bool], finished: &mut Vec<usize>) {
        if !std::mem::replace(&mut seen[node], true) {
            links
                .iter()
                .filter(|link| link.from == node)
                .for_each(|link| visit(link.to, links, seen, finished));
            finished.push(node);
        }
    }
    let (mut seen, mut finished) = (vec![false; count], Vec::new());
    (0..count).for_each(|node| visit(node, links, &mut seen, &mut finished));
    let mut ranks: Vec<Option<usize>> = vec![None; count];
    for &node in finished.iter().rev() {
        let touching = links.iter().filter(|link| link.from == node || link.to == node);
        let placed = touching.filter_map(|link| ranks[link.from + link.to - node]);
        ranks[node] = Some(placed.max().map_or(0, |rank| rank + 1));
    }
    ranks.into_iter().flatten().collect()
}

/// Sorts each layer by the mean place of its neighbours, and keeps the order with fewest crossings.
fn order(items: &[Item]) -> Vec<Vec<usize>> {
    let mut layers = vec![Vec::new(); items.iter().map(|item| item.rank + 1).max().unwrap_or(0)];
    let mut slots = vec![0; items.len()];
    for (index, item) in items.iter().enumerate() {
        slots[index] = layers[item.rank].len();
        layers[item.rank].push(index);
    }
    let mut best = (usize::MAX, Vec::new());
    for sweep in 0..SWEEPS {
        let side = sweep % 2;
        for step in 0..layers.len() {
            let rank = if side == 0 { step } else { layers.len() - 1 - step };
            let mean = |index: usize| {
                let neighbours = &items[index].neighbours[side];
                let sum: usize = neighbours.iter().map(|&other| slots[other]).sum();
                (1024 * sum).checked_div(neighbours.len()).unwrap_or(1024 * slots[index])
            };
            // Breaking ties the other way now and then escapes from local optima.
            if sweep % 4 >= 2 {
                layers[rank].reverse();
            }
            layers[rank].sort_by_key(|&index| mean(index));
            layers[rank].iter().enumerate().for_each(|(slot, &index)| slots[index] = slot);
        }
        let count = layers.iter().map(|layer| crossings(items, layer, &slots)).sum();
        if count < best.0 {
            best = (count, layers.clone());
        }
    }
    best.1
}

fn crossings(items: &[Item], layer: &[usize], slots: &[usize]) -> usize {
    let (mut earlier, mut count) = (Vec::new(), 0);
    for &index in layer {
        let ends = items[index].neighbours[1].iter().map(|&other| slots[other]);
        count += ends
            .clone()
            .map(|end| earlier.iter().filter(|&&other| other > end).count())
            .sum::<usize>();
        earlier.extend(ends);
    }
    count
}

/// Pulls every item towards its neighbours. Links pull hardest between layers, to run straight.
fn align(items: &mut [Item], layers: &[Vec<usize>], nodes: usize) {
    for layer in layers.iter().chain(layers.iter().rev()).cycle().take(4 * SWEEPS * layers.len()) {
        // Neighbours that would overlap pool into a block at their weighted mean.
        let mut blocks: Vec<(f64, f64, usize)> = Vec::new();
        let mut offsets = Vec::new();
        let mut offset = 0.0;
        for &index in layer {
            let item = &items[index];
            offset += item.room.before;
            offsets.push(offset);
            let (mut sum, mut weight, mut size) = (0.01 * (item.across - offset), 0.01, 1);
            for &other in item.neighbours.iter().flatten() {
                let pull = if index >= nodes && other >= nodes { 4.0 } else { 1.0 };
                sum += pull * (items[other].across - offset);
                weight += pull;
            }
            while let Some(block) = blocks.pop_if(|block| block.0 / block.1 > sum / weight) {
                (sum, weight, size) = (sum + block.0, weight + block.1, size + block.2);
            }
            blocks.push((sum, weight, size));
            offset += item.room.after + GAP_ACROSS;
        }
        let bases =
            blocks.iter().flat_map(|&(sum, weight, size)| std::iter::repeat_n(sum / weight, size));
        for ((&index, offset), base) in layer.iter().zip(offsets).zip(bases) {
            items[index].across = base + offset;
        }
    }
}

/// Keeps a link in its lane for as long as its neighbours leave room.
fn straighten(items: &mut [Item], layers: &[Vec<usize>], route: std::ops::Range<usize>) {
    for index in route.skip(1) {
        let layer = &layers[items[index].rank];
        let slot = layer.iter().position(|&other| other == index).unwrap_or(0);
        let mut across = items[index - 1].across;
        if let Some(&next) = layer.get(slot + 1) {
            across = across.min(items[next].across - items[next].room.before - GAP_ACROSS);
        }
        if let Some(&previous) = layer[..slot].last() {
            across = across.max(items[previous].across + items[previous].room.after + GAP_ACROSS);
        }
        items[index].across = across;
    }
}
