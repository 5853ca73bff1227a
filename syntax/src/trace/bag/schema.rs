//! The layout of a ROS 2 message, whichever language it was defined in.

use std::fmt::Write;
use std::rc::Rc;

use rustc_hash::FxHashMap;

use crate::data::MAX_NESTING;
use crate::problem::cite;

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Primitive {
    Bool,
    /// Each with its size in bytes.
    Signed(usize),
    Unsigned(usize),
    Float32,
    Float64,
}

/// Every value of a type takes at least one byte, so decoding ends with its message.
#[derive(Debug)]
pub(super) enum Type {
    Primitive(Primitive),
    String,
    WideString,
    Struct(Vec<(String, Rc<Type>)>),
    Array(Rc<Type>, Length),
}

#[derive(Clone, Copy, Debug)]
pub(super) enum Length {
    Fixed(usize),
    /// Each message gives it before the elements.
    Variable,
}

/// A field as it is written, whose type may be defined further down.
pub(super) struct Field {
    pub(super) name: String,
    /// A built-in type as a `.msg` file spells it, or else `package/Name`.
    pub(super) element: String,
    /// From the innermost array out.
    pub(super) lengths: Vec<Length>,
}

/// The fields of each type, by `package/Name`.
pub(super) type Definitions = FxHashMap<String, Vec<Field>>;

/// The numbers of the fields and elements that lead to a value.
pub(super) type FieldPath = Vec<usize>;

/// `geometry_msgs/Pose` for `geometry_msgs/msg/Pose`, and for `Pose` in that package.
pub(super) fn qualified(name: &str, package: &str) -> String {
    let parts = || name.split(['/', ':']).filter(|part| !part.is_empty());
    match (parts().next(), parts().skip(1).last()) {
        (Some(package), Some(last)) => format!("{package}/{last}"),
        _ if Type::built_in(name).is_some() => name.into(),
        _ => format!("{package}/{name}"),
    }
}

impl Primitive {
    pub(super) fn size(self) -> usize {
        match self {
            Self::Bool => 1,
            Self::Signed(size) | Self::Unsigned(size) => size,
            Self::Float32 => 4,
            Self::Float64 => 8,
        }
    }
}

impl Type {
    fn built_in(name: &str) -> Option<Self> {
        Some(Self::Primitive(match name {
            "string" => return Some(Self::String),
            "wstring" => return Some(Self::WideString),
            "bool" => Primitive::Bool,
            "int8" => Primitive::Signed(1),
            "int16" => Primitive::Signed(2),
            "int32" => Primitive::Signed(4),
            "int64" => Primitive::Signed(8),
            "uint8" | "byte" | "char" => Primitive::Unsigned(1),
            "uint16" => Primitive::Unsigned(2),
            "uint32" => Primitive::Unsigned(4),
            "uint64" => Primitive::Unsigned(8),
            "float32" => Primitive::Float32,
            "float64" => Primitive::Float64,
            _ => return None,
        }))
    }

    /// The type called `name`. The error is a clause about the definitions.
    pub(super) fn resolve(name: &str, definitions: &Definitions) -> Result<Rc<Self>, String> {
        Resolver { definitions, known: FxHashMap::default() }.resolve(name, 0).map(|it| it.0)
    }

    /// Where a number or a text such as `.pose.covariance[7]` lies.
    pub(super) fn find(&self, mut rest: &str) -> Option<FieldPath> {
        let (mut here, mut path) = (self, Vec::new());
        loop {
            let index;
            (index, here, rest) = match here {
                Self::Struct(fields) => {
                    let rest = rest.strip_prefix('.')?;
                    let (name, rest) = rest.split_at(rest.find(['.', '[']).unwrap_or(rest.len()));
                    let index = fields.iter().position(|field| field.0 == name)?;
                    (index, &*fields[index].1, rest)
                }
                Self::Array(element, length) => {
                    let (index, rest) = rest.strip_prefix('[')?.split_once(']')?;
                    let is_inside = |&at: &usize| !matches!(*length, Length::Fixed(n) if at >= n);
                    (index.parse().ok().filter(is_inside)?, &**element, rest)
                }
                Self::WideString => return None,
                _ => return rest.is_empty().then_some(path),
            };
            path.push(index);
        }
    }

    /// Shows `visit` the heading of each number and text, for as long as it returns true. Of an
    /// array it shows the first element. `heading` is that of this value.
    pub(super) fn list(&self, heading: &mut String, visit: &mut impl FnMut(&str) -> bool) -> bool {
        let length = heading.len();
        let mut list = |part: &Self, step: std::fmt::Arguments| {
            heading.truncate(length);
            let _ = heading.write_fmt(step);
            part.list(heading, visit)
        };
        match self {
            Self::Struct(fields) => fields.iter().all(|it| list(&it.1, format_args!(".{}", it.0))),
            Self::Array(element, _) => list(element, format_args!("[0]")),
            _ => visit(heading),
        }
    }
}

struct Resolver<'a> {
    definitions: &'a Definitions,
    /// Each with how deep it nests.
    known: FxHashMap<&'a str, (Rc<Type>, usize)>,
}

impl<'a> Resolver<'a> {
    fn resolve(&mut self, name: &'a str, depth: usize) -> Result<(Rc<Type>, usize), String> {
        let known = self.known.get(name).cloned();
        let known = known.or_else(|| Some((Rc::new(Type::built_in(name)?), 0)));
        if depth + known.as_ref().map_or(0, |it| it.1) > MAX_NESTING {
            return Err(format!("nests deeper than the limit of {MAX_NESTING} levels"));
        }
        if let Some(known) = known {
            return Ok(known);
        }
        let written = self.definitions.get(name);
        let (mut fields, mut height) = (Vec::new(), 1);
        for field in written.ok_or_else(|| format!("lacks the type {}", cite(name)))? {
            let (mut part, below) =
                self.resolve(&field.element, depth + 1 + field.lengths.len())?;
            for &length in &field.lengths {
                if matches!(length, Length::Fixed(0)) {
                    return Err(format!("gives the array {} no elements", cite(&field.name)));
                }
                part = Rc::new(Type::Array(part, length));
            }
            height = height.max(1 + field.lengths.len() + below);
            fields.push((field.name.clone(), part));
        }
        if fields.is_empty() {
            // ROS 2 sends this byte in place of a message without fields.
            let byte = Rc::new(Type::Primitive(Primitive::Unsigned(1)));
            fields.push(("structure_needs_at_least_one_member".into(), byte));
        }
        let resolved = (Rc::new(Type::Struct(fields)), height);
        self.known.insert(name, resolved.clone());
        Ok(resolved)
    }
}
