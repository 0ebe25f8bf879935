//! Values and blocks, which own their contents.

use std::fmt;
use std::ops::Index;

/// A map that keeps the order of its keys.
pub type Map = indexmap::IndexMap<String, Value>;

/// A value, laid out as in the JSON output: identifiers and symbols are strings, and sets and tables are lists.
#[derive(Clone, Debug, Default, PartialEq)]
pub enum Value {
    #[default]
    Null,
    Bool(bool),
    Int(i64),
    Float(f64),
    String(String),
    List(Vec<Value>),
    Map(Map),
    /// Only in the answer to a query. Elsewhere a block is the map of its body.
    BlockRef(Box<BlockRef>),
}

/// A block as it was written, merged and expanded, with its place in the source.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct BlockRef {
    pub kind: String,
    pub id: Option<String>,
    pub attributes: Map,
    pub children: Vec<BlockRef>,
    pub decorators: Vec<Decorator>,
    pub file: String,
    pub line: u32,
    pub column: u32,
}

/// An argument whose parameter has no name is keyed "_0", "_1" and so on.
#[derive(Clone, Debug, PartialEq)]
#[non_exhaustive]
pub struct Decorator {
    pub name: String,
    pub args: Map,
}

impl BlockRef {
    pub fn get(&self, attribute: &str) -> Option<&Value> {
        self.attributes.get(attribute)
    }

    pub fn decorator(&self, name: &str) -> Option<&Decorator> {
        self.decorators.iter().find(|decorator| decorator.name == name)
    }

    pub fn has_decorator(&self, name: &str) -> bool {
        self.decorator(name).is_some()
    }
}

impl Value {
    /// The entry of a map, or the attribute of a block.
    pub fn get(&self, key: &str) -> Option<&Value> {
        match self {
            Self::Map(entries) => entries.get(key),
            Self::BlockRef(block) => block.get(key),
            _ => None,
        }
    }

    pub fn as_str(&self) -> Option<&str> {
        if let Self::String(text) = self {
            Some(text)
        } else {
            None
        }
    }

    pub fn as_int(&self) -> Option<i64> {
        if let Self::Int(number) = self {
            Some(*number)
        } else {
            None
        }
    }
}

/// What is not there is null, so that one check at the end of a chain covers each step.
impl Index<&str> for Value {
    type Output = Value;

    fn index(&self, key: &str) -> &Value {
        self.get(key).unwrap_or(&Value::Null)
    }
}

/// For people to read. A string is bare, and a block is `kind#id`.
impl fmt::Display for Value {
    fn fmt(&self, out: &mut fmt::Formatter<'_>) -> fmt::Result {
        let joined = |items: Vec<String>| items.join(", ");
        match self {
            Self::Null => out.pad("null"),
            Self::Bool(truth) => truth.fmt(out),
            Self::Int(number) => number.fmt(out),
            Self::Float(number) => fmt::Debug::fmt(number, out),
            Self::String(text) => out.pad(text),
            Self::List(items) => write!(out, "[{}]", joined(items.iter().map(Self::to_string).collect())),
            Self::Map(entries) => {
                write!(out, "{{{}}}", joined(entries.iter().map(|(key, value)| format!("{key} = {value}")).collect()))
            }
            Self::BlockRef(block) => match &block.id {
                Some(id) => write!(out, "{}#{id}", block.kind),
                None => out.pad(&block.kind),
            },
        }
    }
}

macro_rules! value_from {
    ($($from:ty => $variant:ident),*) => {$(
        impl From<$from> for Value {
            fn from(value: $from) -> Self {
                Self::$variant(value.into())
            }
        }
    )*};
}

value_from!(bool => Bool, i64 => Int, i32 => Int, u32 => Int, u16 => Int, f64 => Float, &str => String, String => String, Map => Map);

impl<T: Into<Value>> From<Vec<T>> for Value {
    fn from(items: Vec<T>) -> Self {
        Self::List(items.into_iter().map(Into::into).collect())
    }
}

impl<T: Into<Value>> From<Option<T>> for Value {
    fn from(maybe: Option<T>) -> Self {
        maybe.map_or(Self::Null, Into::into)
    }
}
