//! What is particular to Rust.

use serde::Deserialize;
use std::collections::HashMap;
use std::sync::Arc;
use wcl::*;

fn with_function(name: &str, function: Function) -> ParseOptions {
    let mut options = ParseOptions::default();
    options.functions.functions.insert(name.into(), function);
    options
}

#[test]
fn values_and_blocks() {
    let doc = parse("z = [1, \"a\"]\n@deprecated dock d1 { depth = 4 }\na { }", ParseOptions::default());
    assert!(!doc.has_errors() && doc.errors().is_empty() && !doc.diagnostics[0].is_error());
    assert_eq!(doc.values.keys().collect::<Vec<_>>(), ["z", "dock", "a"]);
    assert_eq!(doc.values["z"].to_string(), "[1, a]");
    let blocks = doc.blocks();
    assert_eq!((blocks.len(), blocks[0].line, blocks[0].get("depth")), (2, 2, Some(&Value::Int(4))));
    assert!(blocks[0].has_decorator("deprecated") && blocks[1].decorator("deprecated").is_none());
    assert_eq!(doc.query("dock").unwrap().to_string(), "[dock#d1]");
    assert_eq!(doc.query("dock").unwrap()[0].as_block(), Some(&blocks[0]));
    let list = &doc.values["z"];
    assert_eq!((list[0].as_int(), list[0].as_float(), list[1].as_str()), (Some(1), None, Some("a")));
    assert_eq!((&list[2]["key"], list.as_map()), (&Value::Null, None));
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(rename_all = "snake_case")]
enum Mode {
    Fast,
    Retry(u8),
}

#[derive(Debug, Deserialize, PartialEq)]
struct Server {
    ports: Vec<u16>,
    mode: Option<Mode>,
}

#[test]
fn deserializing() {
    type Config = HashMap<String, HashMap<String, Server>>;
    let config: Config =
        from_str("s a { ports = [80], mode = :fast }\ns b { ports = [], mode = {retry = 2} }").unwrap();
    assert_eq!(config["s"]["a"], Server { ports: vec![80], mode: Some(Mode::Fast) });
    assert_eq!(config["s"]["b"].mode, Some(Mode::Retry(2)));

    let message = |source| from_str::<Config>(source).unwrap_err().to_string();
    assert_eq!(message("s a { ports = [1, \"secret\"] }"), "s.a.ports[1]: expected u16, found a string");
    assert_eq!(message("s a { ports = [65536] }"), "s.a.ports[0]: expected u16, found an int that does not fit");
    assert_eq!(message("s a { }"), "s.a: missing field `ports`");
    assert!(message("x = 1 / 0").starts_with("error[E051]"));
    assert!(from_value::<(i64,)>(vec![1, 2].into()).is_err());

    let blocks = parse("s a { ports = [1] }", ParseOptions::default()).query("s").unwrap();
    assert_eq!(from_value::<Vec<Server>>(blocks).unwrap(), [Server { ports: vec![1], mode: None }]);
}

#[test]
fn host_functions_have_signatures_may_panic_and_are_dropped() {
    let function: Function = Arc::new(|args| Ok(Value::Int(args[0].as_int().expect("an int, please") * 2)));
    let mut options = ParseOptions::default();
    let signature = FunctionSignature {
        name: "double".into(),
        params: vec!["n: int".into()],
        return_type: "int".into(),
        doc: "Twice".into(),
    };
    options.functions.register("double", function.clone(), signature);
    let doc = parse("x = double(21)\ny = fn_signature(\"double\")", options.clone());
    assert_eq!(doc.values["x"], Value::Int(42));
    assert!(doc.values["y"].to_string().contains("Twice"));
    assert!(parse("x = double(true)", options).errors()[0].message.contains("an int, please"));
    drop(doc);
    assert_eq!(Arc::strong_count(&function), 1);
}

#[test]
fn options() {
    let fragments = "partial a b { n = 1 }\npartial a b { n = 2 }";
    assert!(parse(fragments, ParseOptions::default()).has_errors());
    let last_wins = ParseOptions { merge_conflict_mode: ConflictMode::LastWins, ..Default::default() };
    assert_eq!(parse(fragments, last_wins).values["a"]["b"]["n"], Value::Int(2));
    let in_fleet = ParseOptions { root_dir: "../../../examples/fleet".into(), ..Default::default() };
    assert_eq!(parse("import \"main.wcl\"", in_fleet).values["summary"]["services"], Value::Int(3));
    let doc = parse("@sensitive a = 1", ParseOptions::default());
    assert_eq!(doc.to_redacted_text(Format::CompactJson).unwrap(), "{\"a\":\"<redacted>\"}\n");
}

#[test]
fn deny_and_allow() -> Result<(), Error> {
    let vm = Vm::new(ParseOptions::default())?.deny(&["all"])?.allow(&["W002"])?;
    let doc = vm.compile("let a = 1\nb = \"${null}\"")?.run(&RunOptions::new())?;
    assert_eq!((doc.diagnostics.len(), doc.errors()[0].code.as_deref()), (1, Some("W104")));
    Ok(())
}

#[test]
fn wrong_arguments() {
    let vm = Vm::new(ParseOptions::default()).unwrap();
    assert!(matches!(vm.compile_file("none.wcl"), Err(Error::Unreadable(_))));
    assert!(matches!(vm.compile_file("a\0b"), Err(Error::Argument(_))));
    assert!(matches!(vm.option("maxMemroy", 1), Err(Error::Argument(_))));
    assert!(parse("", with_function("a\0b", Arc::new(|_| Ok(Value::Null)))).has_errors());
}

#[test]
fn libraries() {
    let home = std::path::Path::new(env!("CARGO_TARGET_TMPDIR"));
    std::fs::create_dir_all(home.join("wcl/lib")).unwrap();
    std::fs::write(home.join("wcl/lib/mine.wcl"), "").unwrap();
    // Other tests read the environment meanwhile, so it is changed only for a child.
    if std::env::var_os("XDG_DATA_HOME").is_some_and(|set| set == home) {
        return assert_eq!(library::list_libraries().unwrap()[0], home.join("wcl/lib/mine.wcl"));
    }
    let mut child = std::process::Command::new(std::env::current_exe().unwrap());
    assert!(child.arg("libraries").env("XDG_DATA_HOME", home).output().unwrap().status.success());
}

#[test]
fn threads_share_a_program_and_cancel_it() {
    fn is_shareable<T: Send + Sync>() {}
    is_shareable::<(Vm, Program, Document, Error, RunOptions, ParseOptions)>();

    let source = "let f = (f, n) => n < 2 ? n : f(f, n - 1) + f(f, n - 2)\nx = f(f, size)";
    let program = Vm::new(ParseOptions::default()).unwrap().compile(source).unwrap();
    let canceller = Canceller::new();
    std::thread::scope(|scope| {
        let endless = scope.spawn(|| program.run(&RunOptions::new().variable("size", 90).canceller(&canceller)));
        assert_eq!(program.run(&RunOptions::new().variable("size", 20)).unwrap().values["x"], Value::Int(6765));
        canceller.cancel();
        assert_eq!(endless.join().unwrap().unwrap().errors()[0].code.as_deref(), Some("E057"));
    });
}
