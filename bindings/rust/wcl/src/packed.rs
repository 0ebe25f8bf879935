//! Packed values, whose layout `<wcl.h>` describes.

use crate::{BlockRef, Decorator, Diagnostic, Error, Map, Severity, Value};

const NULL: u8 = 0;
const FALSE: u8 = 1;
const TRUE: u8 = 2;
const INT: u8 = 3;
const FLOAT: u8 = 4;
const STRING: u8 = 5;
const LIST: u8 = 6;
const MAP: u8 = 7;
const BLOCK: u8 = 8;

/// A block is packed as the map of its attributes.
pub fn pack(value: &Value, out: &mut Vec<u8>) -> Result<(), Error> {
    fn count(number: usize, out: &mut Vec<u8>) -> Result<(), Error> {
        let number = u32::try_from(number).map_err(|_| Error::Argument("the value is too large".into()))?;
        out.extend(number.to_le_bytes());
        Ok(())
    }
    fn text(text: &str, out: &mut Vec<u8>) -> Result<(), Error> {
        count(text.len(), out).map(|()| out.extend(text.as_bytes()))
    }
    fn map(entries: &Map, out: &mut Vec<u8>) -> Result<(), Error> {
        out.push(MAP);
        count(entries.len(), out)?;
        entries.iter().try_for_each(|(key, value)| count(0, out).and(text(key, out)).and(pack(value, out)))
    }

    match value {
        Value::Null => out.push(NULL),
        Value::Bool(truth) => out.push(if *truth { TRUE } else { FALSE }),
        Value::Int(number) => out.extend([INT].into_iter().chain(number.to_le_bytes())),
        Value::Float(number) => out.extend([FLOAT].into_iter().chain(number.to_le_bytes())),
        Value::String(string) => {
            out.push(STRING);
            text(string, out)?;
        }
        Value::List(items) => {
            out.push(LIST);
            count(items.len(), out)?;
            items.iter().try_for_each(|item| pack(item, out))?;
        }
        Value::Map(entries) => map(entries, out)?,
        Value::BlockRef(block) => map(&block.attributes, out)?,
    }
    Ok(())
}

/// The bytes come from the library, so any fault in them is a bug, and panics.
pub fn unpack(bytes: &[u8]) -> Value {
    Reader { rest: bytes, keys: Vec::new() }.value()
}

struct Reader<'a> {
    rest: &'a [u8],
    keys: Vec<String>,
}

impl Reader<'_> {
    fn take<const N: usize>(&mut self) -> [u8; N] {
        let (bytes, rest) = self.rest.split_first_chunk().expect("a packed value is whole");
        self.rest = rest;
        *bytes
    }

    fn count(&mut self) -> usize {
        u32::from_le_bytes(self.take()) as usize
    }

    fn text(&mut self) -> String {
        let size = self.count();
        let (bytes, rest) = self.rest.split_at(size);
        self.rest = rest;
        String::from_utf8_lossy(bytes).into_owned()
    }

    fn key(&mut self) -> String {
        match self.count() {
            0 => {
                let key = self.text();
                self.keys.push(key.clone());
                key
            }
            repeated => self.keys[repeated - 1].clone(),
        }
    }

    fn value(&mut self) -> Value {
        match self.take::<1>()[0] {
            NULL => Value::Null,
            FALSE => Value::Bool(false),
            TRUE => Value::Bool(true),
            INT => Value::Int(i64::from_le_bytes(self.take())),
            FLOAT => Value::Float(f64::from_le_bytes(self.take())),
            STRING => Value::String(self.text()),
            LIST => Value::List((0..self.count()).map(|_| self.value()).collect()),
            MAP => Value::Map((0..self.count()).map(|_| (self.key(), self.value())).collect()),
            BLOCK => Value::BlockRef(Box::new(block(self.value()))),
            tag => panic!("libwcl packed the unknown tag {tag}"),
        }
    }
}

/// The entries of a map that describes a block, a decorator or a diagnostic.
struct Fields(Map);

impl Fields {
    fn take(&mut self, key: &str) -> Value {
        self.0.swap_remove(key).unwrap_or_default()
    }

    fn text(&mut self, key: &str) -> Option<String> {
        if let Value::String(text) = self.take(key) {
            Some(text)
        } else {
            None
        }
    }

    fn number(&mut self, key: &str) -> u32 {
        self.take(key).as_int().and_then(|number| number.try_into().ok()).unwrap_or(0)
    }
}

pub fn into_list(value: Value) -> Vec<Value> {
    if let Value::List(items) = value {
        items
    } else {
        Vec::new()
    }
}

pub fn into_map(value: Value) -> Map {
    if let Value::Map(entries) = value {
        entries
    } else {
        Map::new()
    }
}

pub fn into_blocks(list: Value) -> Vec<BlockRef> {
    into_list(list)
        .into_iter()
        .filter_map(|item| if let Value::BlockRef(block) = item { Some(*block) } else { None })
        .collect()
}

fn block(value: Value) -> BlockRef {
    let decorator = |value| {
        let mut fields = Fields(into_map(value));
        Decorator { name: fields.text("name").unwrap_or_default(), args: into_map(fields.take("args")) }
    };
    let mut fields = Fields(into_map(value));
    BlockRef {
        kind: fields.text("kind").unwrap_or_default(),
        id: fields.text("id"),
        attributes: into_map(fields.take("attributes")),
        children: into_blocks(fields.take("children")),
        decorators: into_list(fields.take("decorators")).into_iter().map(decorator).collect(),
        file: fields.text("file").unwrap_or_default(),
        line: fields.number("line"),
        column: fields.number("column"),
    }
}

pub fn into_diagnostic(value: Value) -> Diagnostic {
    let mut fields = Fields(into_map(value));
    Diagnostic {
        severity: if fields.take("severity").as_str() == Some("error") { Severity::Error } else { Severity::Warning },
        code: fields.text("code"),
        message: fields.text("message").unwrap_or_default(),
        file: fields.text("file").unwrap_or_default(),
        line: fields.number("line"),
        column: fields.number("column"),
        end_line: fields.number("end_line"),
        end_column: fields.number("end_column"),
        notes: into_list(fields.take("notes")).iter().map(Value::to_string).collect(),
        rendered: fields.text("rendered").unwrap_or_default(),
    }
}
