//! Prints the least time that it takes to load a file into Rust's values.

use std::time::Instant;
use wcl::{Error, ParseOptions, RunOptions, Vm};

fn main() -> Result<(), Error> {
    let path = std::env::args().nth(1).expect("a file to load");
    let mut least = u128::MAX;
    for _ in 0..7 {
        let start = Instant::now();
        let _values = Vm::new(ParseOptions::default())?.compile_file(&path)?.run(&RunOptions::new())?.into_values()?;
        least = least.min(start.elapsed().as_millis());
    }
    println!("{least} ms");
    Ok(())
}
