//! A program of its own, so that no other test's memory is counted.

use std::sync::Arc;
use wcl::{ParseOptions, RunOptions, Vm};

#[test]
fn memory_stays_flat() {
    let mut options = ParseOptions::default();
    options.functions.functions.insert("f".into(), Arc::new(|args| Ok(args[0].clone())));
    let program = Vm::new(options).unwrap().compile("a b { x = f(v), y = 1 / n }").unwrap();
    let resident_after = |runs: i64| {
        for i in 0..runs {
            let doc = program.run(&RunOptions::new().variable("v", "text".repeat(20)).variable("n", i % 10));
            assert_eq!(doc.unwrap().has_errors(), i % 10 == 0);
        }
        let pages = std::fs::read_to_string("/proc/self/statm").unwrap();
        pages.split(' ').nth(1).unwrap().parse::<i64>().unwrap() * 4096
    };
    let before = resident_after(10_000);
    assert!(resident_after(100_000) - before < 3_000_000);
}
