//! The peers' own reader, so that agreement checks labelflow's reader too.

use anyhow::{Result, bail};
use rustc_hash::FxHashMap;

/// Distinct edges, sorted, on nodes numbered from zero.
#[derive(Default)]
pub struct Input {
    /// Each node's number in the file.
    pub numbers: Vec<u64>,
    pub plain: Vec<(u32, u32)>,
    /// From, to and site.
    pub opens: Vec<(u32, u32, u32)>,
    /// From, to and site.
    pub closes: Vec<(u32, u32, u32)>,
}

impl Input {
    pub fn read(text: &str) -> Result<Input> {
        let mut input = Input::default();
        let mut indices = FxHashMap::default();
        let mut node = |field: &str| -> Result<u32> {
            let number = field.parse()?;
            Ok(*indices.entry(number).or_insert_with(|| {
                input.numbers.push(number);
                input.numbers.len() as u32 - 1
            }))
        };
        for line in text.trim_start_matches('\u{feff}').split(['\n', '\r']) {
            let fields: Vec<_> = line.split('#').take(1).flat_map(str::split_whitespace).collect();
            match fields[..] {
                [] => {}
                [from, to, "src"] => _ = (node(from)?, node(to)?),
                [from, to, "a"] => input.plain.push((node(from)?, node(to)?)),
                [from, to, "call_i", i] => input.opens.push((node(from)?, node(to)?, i.parse()?)),
                [from, to, "ret_i", i] => input.closes.push((node(from)?, node(to)?, i.parse()?)),
                _ => bail!("cannot read the line `{line}`"),
            }
        }
        input.plain.sort_unstable();
        input.plain.dedup();
        for edges in [&mut input.opens, &mut input.closes] {
            edges.sort_unstable();
            edges.dedup();
        }
        Ok(input)
    }

    pub fn nodes(&self) -> u32 {
        self.numbers.len() as u32
    }

    pub fn edges(&self) -> u64 {
        (self.plain.len() + self.opens.len() + self.closes.len()) as u64
    }
}
