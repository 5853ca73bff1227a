//! Which labels a map shows, and by what letter.

use rustc_hash::FxHashSet;
use twtl_analysis::wording::shortened;
use twtl_analysis::{Ban, Model};
use twtl_syntax::mission::write_name;
use twtl_syntax::model::StateId;

use super::ban_caption;

/// Each has a bit in `Legend::masks`.
const MOST_KEYS: usize = 16;
/// Labels that the spec does not read are added only while these last.
pub(in crate::render) const COLOURS: usize = 9;

/// One label of the legend.
pub(in crate::render) struct Key<'a> {
    pub(in crate::render) name: &'a str,
    pub(in crate::render) states: &'a [StateId],
    /// The grid's own symbol for it, or else a letter that is still free.
    pub(in crate::render) symbol: char,
    /// What holds of all its states, if the spec reads it.
    pub(in crate::render) ban: Ban,
    /// The spec reads it.
    pub(in crate::render) is_read: bool,
    /// Its place in the legend.
    pub(in crate::render) index: usize,
    /// Less than [`COLOURS`].
    pub(in crate::render) colour: usize,
}

pub(in crate::render) struct Legend<'a> {
    /// The spec's own first.
    pub(in crate::render) keys: Vec<Key<'a>>,
    /// How many labels found no room.
    pub(in crate::render) left_out: usize,
    /// How many more were passed over, because they only repeat the name of their state.
    pub(in crate::render) namesakes: usize,
    /// For each state, a bit for each key.
    masks: Vec<u16>,
}

impl Key<'_> {
    pub(in crate::render) fn caption(&self) -> String {
        let name = shortened(&write_name(self.name), 28);
        match self.ban {
            _ if self.states.is_empty() => format!("{name} (nowhere)"),
            Ban::Never => name,
            ban => format!("{name} ({})", ban_caption(ban)),
        }
    }
}

impl<'a> Legend<'a> {
    pub(super) fn of(model: &'a Model, read: &'a [String], bans: &[Ban]) -> Self {
        let is_read: FxHashSet<_> = read.iter().collect();
        let mut others: Vec<_> =
            model.propositions().iter().filter(|name| !is_read.contains(name)).collect();
        let room = COLOURS.saturating_sub(read.len());
        let unread = others.len();
        if others.len() > room {
            others.retain(|name| !is_namesake(model, name));
        }
        let shown = read.iter().take(MOST_KEYS).chain(others.iter().copied().take(room));
        let (mut keys, mut masks) = (Vec::new(), vec![0; model.state_count()]);
        let mut taken = written_symbols(model);
        for (index, name) in shown.enumerate() {
            let states = model.states_labelled(name);
            states.iter().for_each(|&state| masks[state as usize] |= 1 << index);
            let ban = states.iter().map(|&state| bans.get(state as usize).copied()).min();
            let symbol = own_symbol(model, name).unwrap_or_else(|| {
                let letters = name.chars().filter(|it| it.is_alphabetic()).chain('a'..='z');
                letters.into_iter().find(|&letter| taken.insert(letter)).unwrap_or('?')
            });
            let is_read = index < read.len();
            let ban = ban.flatten().filter(|_| is_read).unwrap_or(Ban::Never);
            keys.push(Key { name, states, symbol, ban, is_read, index, colour: 0 });
        }
        assign_colours(model, &mut keys);
        let left_out = read.len() + others.len() - keys.len();
        Self { left_out, namesakes: unread - others.len(), keys, masks }
    }

    /// In the order of the legend.
    pub(in crate::render) fn keys_of(&self, state: StateId) -> impl Iterator<Item = &Key<'a>> {
        let mut mask = self.masks[state as usize];
        std::iter::from_fn(move || {
            let key = self.keys.get(mask.trailing_zeros() as usize)?;
            mask &= mask - 1;
            Some(key)
        })
    }

    /// What stands in a labelled cell: the symbol that it is written with, unless only the mission
    /// labels it in a way that the spec reads.
    pub(in crate::render) fn symbol(&self, model: &Model, state: StateId) -> Option<char> {
        let (file, key) = (model.file(), self.keys_of(state).next());
        let mut own = file.labels(state).map(|label| &file.propositions()[label as usize]);
        let is_written = own.any(|name| key.is_none_or(|key| key.name == name));
        let written = file.symbol(state).filter(|_| is_written);
        written.or(key.map(|key| key.symbol))
    }
}

/// Generated models label every state with its own name, which no colour need repeat.
fn is_namesake(model: &Model, name: &str) -> bool {
    matches!(model.states_labelled(name), &[only] if model.state_name(only) == name)
}

/// The model's first labels have the same colours whichever spec is shown. The others take what
/// is left.
fn assign_colours(model: &Model, keys: &mut [Key]) {
    let has_many = model.file().propositions().len() > COLOURS;
    let first = model.propositions().iter().filter(|name| !(has_many && is_namesake(model, name)));
    let first: Vec<_> = first.take(COLOURS).collect();
    let own: Vec<_> = keys.iter().map(|key| first.iter().position(|it| *it == key.name)).collect();
    let mut left = (0..COLOURS).rev().filter(|&colour| !own.contains(&Some(colour)));
    for (key, own) in keys.iter_mut().zip(&own) {
        key.colour = own.or_else(|| left.next()).unwrap_or(key.index % COLOURS);
    }
}

/// Those of the legend, and the letters that stand for themselves.
fn written_symbols(model: &Model) -> FxHashSet<char> {
    let Some(grid) = model.grid() else { return FxHashSet::default() };
    let letters = model.file().propositions().iter().filter_map(|name| name.parse::<char>().ok());
    grid.legend().iter().map(|entry| entry.symbol).chain(letters).collect()
}

fn own_symbol(model: &Model, name: &str) -> Option<char> {
    let file = model.file();
    let label = file.propositions().iter().position(|own| own == name)?;
    let has_it = |&state: &StateId| file.labels(state).any(|own| own as usize == label);
    let states = model.states_labelled(name).iter().copied().filter(has_it);
    // A symbol with no other label says it best.
    file.symbol(states.min_by_key(|&state| file.labels(state).count())?)
}
