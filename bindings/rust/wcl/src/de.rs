//! Values into users' types, by serde. An error gets its path on the way out of each list and map.

use crate::{Error, Map, ParseOptions, Value};
use serde::de::value::MapAccessDeserializer;
use serde::de::{self, DeserializeOwned, DeserializeSeed, IntoDeserializer, Unexpected, Visitor};
use std::fmt::Display;

/// Evaluates a text with the default options, and reads its values as a `T`.
pub fn from_str<T: DeserializeOwned>(source: &str) -> Result<T, Error> {
    crate::parse(source, ParseOptions::default()).deserialize()
}

/// Reads a value as a `T`. A block reads as the map of its attributes.
pub fn from_value<T: DeserializeOwned>(value: Value) -> Result<T, Error> {
    T::deserialize(value)
}

impl de::Error for Error {
    fn custom<T: Display>(message: T) -> Self {
        Self::Deserialize { path: String::new(), message: message.to_string() }
    }

    // These name the type and never the value, which may be a secret.
    fn invalid_type(found: Unexpected, wanted: &dyn de::Expected) -> Self {
        Self::custom(format_args!("expected {wanted}, found {}", kind_of(found)))
    }

    fn invalid_value(found: Unexpected, wanted: &dyn de::Expected) -> Self {
        Self::custom(format_args!("expected {wanted}, found {} that does not fit", kind_of(found)))
    }
}

fn kind_of(found: Unexpected) -> &'static str {
    match found {
        Unexpected::Unit => "null",
        Unexpected::Bool(_) => "a bool",
        Unexpected::Signed(_) | Unexpected::Unsigned(_) => "an int",
        Unexpected::Float(_) => "a float",
        Unexpected::Str(_) | Unexpected::Char(_) => "a string",
        Unexpected::Seq => "a list",
        Unexpected::Map => "a map",
        _ => "a value",
    }
}

fn within(step: &str, mut error: Error) -> Error {
    if let Error::Deserialize { path, .. } = &mut error {
        let dot = if path.is_empty() || path.starts_with('[') { "" } else { "." };
        *path = format!("{step}{dot}{path}");
    }
    error
}

struct Elements(std::iter::Enumerate<std::vec::IntoIter<Value>>);

impl<'de> de::SeqAccess<'de> for Elements {
    type Error = Error;

    fn next_element_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Error> {
        let read = |(index, value)| seed.deserialize(value).map_err(|error| within(&format!("[{index}]"), error));
        self.0.next().map(read).transpose()
    }

    fn size_hint(&self) -> Option<usize> {
        Some(self.0.len())
    }
}

struct Entries {
    rest: indexmap::map::IntoIter<String, Value>,
    /// The entry whose key has been read.
    current: Option<(String, Value)>,
}

impl Entries {
    fn new(entries: Map) -> Self {
        Self { rest: entries.into_iter(), current: None }
    }
}

impl<'de> de::MapAccess<'de> for Entries {
    type Error = Error;

    fn next_key_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<Option<S::Value>, Error> {
        self.current = self.rest.next();
        self.current.as_ref().map(|(key, _)| seed.deserialize(Value::String(key.clone()))).transpose()
    }

    fn next_value_seed<S: DeserializeSeed<'de>>(&mut self, seed: S) -> Result<S::Value, Error> {
        let (key, value) = self.current.take().expect("serde asks for a key first");
        seed.deserialize(value).map_err(|error| within(&key, error))
    }
}

impl<'de> de::Deserializer<'de> for Value {
    type Error = Error;

    fn deserialize_any<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        match self {
            Self::Null => visitor.visit_unit(),
            Self::Bool(truth) => visitor.visit_bool(truth),
            Self::Int(number) => visitor.visit_i64(number),
            Self::Float(number) => visitor.visit_f64(number),
            Self::String(text) => visitor.visit_string(text),
            Self::Map(entries) => visitor.visit_map(Entries::new(entries)),
            Self::BlockRef(block) => visitor.visit_map(Entries::new(block.attributes)),
            Self::List(items) => {
                let count = items.len();
                let mut elements = Elements(items.into_iter().enumerate());
                let result = visitor.visit_seq(&mut elements)?;
                if elements.0.len() > 0 {
                    return Err(de::Error::invalid_length(count, &"fewer elements"));
                }
                Ok(result)
            }
        }
    }

    fn deserialize_option<V: Visitor<'de>>(self, visitor: V) -> Result<V::Value, Error> {
        if matches!(self, Self::Null) {
            visitor.visit_none()
        } else {
            visitor.visit_some(self)
        }
    }

    fn deserialize_newtype_struct<V: Visitor<'de>>(self, _: &str, visitor: V) -> Result<V::Value, Error> {
        visitor.visit_newtype_struct(self)
    }

    /// A variant is its name, or a map of its name to its content.
    fn deserialize_enum<V: Visitor<'de>>(self, _: &str, _: &[&str], visitor: V) -> Result<V::Value, Error> {
        match self {
            Self::String(name) => visitor.visit_enum(name.into_deserializer()),
            Self::Map(entries) if entries.len() == 1 => {
                visitor.visit_enum(MapAccessDeserializer::new(Entries::new(entries)))
            }
            other => other.deserialize_any(visitor),
        }
    }

    serde::forward_to_deserialize_any! {
        bool i8 i16 i32 i64 i128 u8 u16 u32 u64 u128 f32 f64 char str string bytes byte_buf unit unit_struct seq tuple
        tuple_struct map struct identifier ignored_any
    }
}
