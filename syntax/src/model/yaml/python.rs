//! Python objects as PyYAML writes them, turned into the plain values that they hold.

use base64::Engine;
use base64::engine::general_purpose::STANDARD;

use crate::data::{Node, Shape, Tree, Value};

#[derive(Clone, Copy)]
pub(super) enum Object {
    /// A call such as `frozenset([…])`, written as the list of its arguments.
    Collection,
    NumpyScalar,
    NumpyArray,
}

impl Object {
    pub(super) fn tagged(tag: &str) -> Option<Self> {
        let (module, function) = tag.strip_prefix("python/object/apply:")?.rsplit_once('.')?;
        match function {
            "frozenset" | "set" => Some(Self::Collection),
            "scalar" if module.starts_with("numpy") => Some(Self::NumpyScalar),
            "_reconstruct" if module.starts_with("numpy") => Some(Self::NumpyArray),
            _ => None,
        }
    }

    /// `None` leaves the value as it is written, for its reader to complain about.
    pub(super) fn unwrap(self, node: Node, tree: &mut Tree) -> Option<Node> {
        let call = tree.value(node);
        let mut arguments = call.get("args").unwrap_or(call).members();
        match self {
            Self::Collection => arguments.next().map(Value::node),
            Self::NumpyScalar => {
                let items = decode(arguments.next()?, arguments.next()?)?;
                drop(arguments);
                Some(tree.leaf(Shape::Scalar, items.first()?, node.range))
            }
            Self::NumpyArray => {
                let state: Vec<_> = call.get("state")?.members().collect();
                let [_, _, kind, _, bytes] = state[..] else { return None };
                let items = decode(kind, bytes)?;
                drop(arguments);
                let opened = tree.open(0, node.range).ok()?;
                for item in items {
                    let leaf = tree.leaf(Shape::Scalar, &item, node.range);
                    tree.add(leaf);
                }
                Some(tree.close(opened, Shape::List, node.range))
            }
        }
    }
}

/// The items in `bytes`, spelt as Python prints them. `kind` is a `numpy.dtype`.
fn decode(kind: Value, bytes: Value) -> Option<Vec<String>> {
    /// Positions and lists of labels are short, and nothing else is read.
    const LONGEST: usize = 1 << 14;
    let code = kind.get("args")?.members().next()?.text()?;
    let is_big_endian = kind.get("state")?.members().nth(1)?.text() == Some(">");
    let encoded = bytes.text().filter(|text| text.len() <= LONGEST)?;
    let bytes = STANDARD.decode(encoded.split_whitespace().collect::<String>()).ok()?;
    let bits = |item: &[u8]| {
        let add = |bits: u64, &byte: &u8| bits << 8 | u64::from(byte);
        if is_big_endian { item.iter().fold(0, add) } else { item.iter().rev().fold(0, add) }
    };
    let (letter, size) = code.split_at_checked(1)?;
    let size = usize::from(size.parse::<u16>().ok().filter(|&size| size > 0)?);
    let spell = |item: &[u8]| match (letter, size) {
        ("f", 8) => Some(format!("{:?}", f64::from_bits(bits(item)))),
        ("f", 4) => Some(format!("{:?}", f32::from_bits(bits(item) as u32))),
        ("u", ..=8) => Some(bits(item).to_string()),
        ("i", ..=8) => {
            let unused = 64 - 8 * size;
            Some(((bits(item) << unused) as i64 >> unused).to_string())
        }
        ("b", 1) => Some((bits(item) != 0).to_string()),
        ("U", _) => {
            let codes = item.chunks(4).map(|code| bits(code) as u32).take_while(|&code| code != 0);
            codes.map(char::from_u32).collect()
        }
        _ => None,
    };
    bytes.chunks_exact(if letter == "U" { 4 * size } else { size }).map(spell).collect()
}
