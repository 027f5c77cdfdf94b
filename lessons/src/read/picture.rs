//! What a lesson says of a program's picture: `pins: x; y`, `step: 4`, `shows: A -(i-> x`.

use crate::{Picture, Sight};

/// Names hold spaces and commas, as `(f, 1).2` does, so items are parted by semicolons.
pub fn add(picture: &mut Picture, stated: &str) -> Result<(), String> {
    let (key, value) = stated.split_once(':').unwrap_or_default();
    let items = value.split(';').map(str::trim).filter(|item| !item.is_empty());
    let sights = || items.clone().map(sight).collect::<Result<Vec<_>, _>>();
    match key.trim() {
        _ if items.clone().next().is_none() => return Err(refusal(stated)),
        "pins" => picture.pins.extend(items.map(str::to_owned)),
        "step" => picture.step = Some(value.trim().parse().map_err(|_| refusal(stated))?),
        "shows" => picture.shows.extend(sights()?),
        "lacks" => picture.lacks.extend(sights()?),
        _ => return Err(refusal(stated)),
    }
    Ok(())
}

fn refusal(stated: &str) -> String {
    format!(
        "`{stated}` says nothing of a picture: try `pins: x`, `step: 3`, `shows: A -> x` or `lacks: x`"
    )
}

fn sight(text: &str) -> Result<Sight, String> {
    if let Some(node) = text.strip_prefix("cycle through ") {
        return Ok(Sight::Cycle(node.into()));
    }
    if let Some(name) = text.strip_prefix("rule ") {
        return Ok(Sight::Rule(name.into()));
    }
    let arrow = |word: &str| match word {
        "->" => Some(String::new()),
        _ => Some(word.strip_prefix('-')?.strip_suffix("->")?.to_owned()),
    };
    let words: Vec<&str> = text.split_whitespace().collect();
    let mut nodes: Vec<String> =
        words.split(|word| arrow(word).is_some()).map(|name| name.join(" ")).collect();
    if nodes.iter().any(String::is_empty) {
        return Err(format!("in `{text}`, an arrow lacks a node at one end"));
    }
    let start = nodes.remove(0);
    Ok(Sight::Path(start, words.into_iter().filter_map(arrow).zip(nodes).collect()))
}
