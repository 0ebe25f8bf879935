//! Runs bindings/cases.wcl, whose head says how.

use std::{sync::Arc, time::Duration};
use wcl::{BlockRef, Error, Format, Map, ParseOptions, RunOptions, Value, Vm};

fn list(items: impl Iterator<Item = String>) -> String {
    items.collect::<Vec<_>>().join(",")
}

fn spell_map(entries: &Map) -> String {
    format!("{{{}}}", list(entries.iter().map(|(key, value)| format!("{key}:{}", spell(value)))))
}

fn spell_block(block: &BlockRef) -> String {
    let decorators = list(block.decorators.iter().map(|given| format!("@{}{}", given.name, spell_map(&given.args))));
    let (id, children) = (block.id.as_deref().unwrap_or(""), list(block.children.iter().map(spell_block)));
    format!("<{}#{id} {} [{children}] [{decorators}]>", block.kind, spell_map(&block.attributes))
}

fn spell(value: &Value) -> String {
    match value {
        Value::Float(number) => format!("{number:.3}"),
        Value::String(text) => format!("'{text}'"),
        Value::List(items) => format!("[{}]", list(items.iter().map(spell))),
        Value::Map(entries) => spell_map(entries),
        Value::BlockRef(block) => spell_block(block),
        other => other.to_string(),
    }
}

fn entries(value: &Value) -> Map {
    if let Value::Map(entries) = value {
        entries.clone()
    } else {
        Map::new()
    }
}

fn answer(case: &Value) -> Result<Value, Error> {
    let given = &case["options"];
    let mut options =
        ParseOptions { allow_imports: given["allow_imports"] != Value::Bool(false), ..Default::default() };
    options.functions.functions.insert("echo".into(), Arc::new(|args| Ok(args.to_vec().into())));
    options.functions.functions.insert("fail".into(), Arc::new(|_| Err("broken on purpose".into())));
    options.max_iterations = given["max_iterations"].as_int().map_or(options.max_iterations, |n| n as u64);
    let mut vm = Vm::new(options)?;
    for (name, value) in entries(given) {
        vm = match (name.as_str(), &value) {
            ("max_memory", Value::Int(bytes)) => vm.max_memory(*bytes as u64)?,
            ("max_output", Value::Int(bytes)) => vm.max_output(*bytes as u64)?,
            ("timeout", Value::Float(seconds)) => vm.timeout(Duration::from_secs_f64(*seconds))?,
            ("strict", Value::Bool(strict)) => vm.strict(*strict)?,
            ("files", _) => vm.files(entries(&value).into_iter().map(|(path, text)| (path, text.to_string())))?,
            _ => vm,
        };
    }
    let run =
        entries(&case["variables"]).into_iter().fold(RunOptions::new(), |run, (name, value)| run.variable(name, value));
    let (source, argument) = (case["source"].to_string(), case["argument"].to_string());
    let doc = vm.compile(&source)?.run(&run)?;
    Ok(match case["ask"].as_str().unwrap_or("values") {
        "query" => doc.query(&argument)?,
        "blocks" => {
            Value::List(doc.blocks_of_type_resolved(&argument).into_iter().map(|b| Value::BlockRef(b.into())).collect())
        }
        "write" => doc.to_text(if argument == "yaml" { Format::Yaml } else { Format::Toml })?.into(),
        "format" => wcl::format_source(&source)?.into(),
        "rendered" => doc.diagnostics[0].rendered.as_str().into(),
        "diagnostics" => Value::List(
            doc.diagnostics
                .iter()
                .map(|d| {
                    let (severity, code) = (if d.is_error() { "error" } else { "warning" }, d.code.as_ref().unwrap());
                    format!("{severity} {code} {} {}:{}-{}:{}", d.file, d.line, d.column, d.end_line, d.end_column)
                        .into()
                })
                .collect(),
        ),
        _ => doc.into_values()?.into(),
    })
}

#[test]
fn shared_cases() -> Result<(), Error> {
    let program = Vm::new(ParseOptions::default())?.compile_file("../../cases.wcl")?;
    let cases = entries(&program.run(&RunOptions::new())?.into_values()?["case"]);
    assert!(cases.len() > 25);
    for (name, case) in &cases {
        let outcome = match answer(case) {
            Err(Error::Diagnostics(errors)) => format!("error {}", errors[0].code.as_ref().unwrap()),
            other => spell(&other?),
        };
        match case["expect"].as_str() {
            Some(expected) => assert_eq!(outcome, expected, "{name}"),
            None => assert!(outcome.contains(case["contains"].as_str().unwrap()), "{name}: {outcome}"),
        }
    }
    Ok(())
}
