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

macro_rules! accessors {
    ($($name:ident -> $result:ty: $variant:pat => $content:expr;)*) => {$(
        /// `None` for a value of any other type.
        pub fn $name(&self) -> Option<$result> {
            match self {
                $variant => Some($content),
                _ => None,
            }
        }
    )*};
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

    accessors! {
        as_bool -> bool: Self::Bool(truth) => *truth;
        as_int -> i64: Self::Int(number) => *number;
        as_float -> f64: Self::Float(number) => *number;
        as_str -> &str: Self::String(text) => text;
        as_list -> &[Value]: Self::List(items) => items;
        as_map -> &Map: Self::Map(entries) => entries;
        as_block -> &BlockRef: Self::BlockRef(block) => block;
    }
}

/// What is not there is null, so that one check at the end of a chain covers each step.
impl Index<&str> for Value {
    type Output = Value;

    fn index(&self, key: &str) -> &Value {
        self.get(key).unwrap_or(&Value::Null)
    }
}

impl Index<usize> for Value {
    type Output = Value;

    fn index(&self, index: usize) -> &Value {
        self.as_list().and_then(|items| items.get(index)).unwrap_or(&Value::Null)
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
