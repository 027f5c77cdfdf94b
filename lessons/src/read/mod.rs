//! From Markdown files to lessons.

mod blocks;
mod picture;
mod prose;

use std::fs;
use std::path::Path;

use pulldown_cmark::{CodeBlockKind, Event, HeadingLevel, Tag};

use crate::{Block, Lesson};

/// How a line before the title starts, if it opens a new part of the tutorial.
const PART: &str = "Part:";

/// Every `.md` file of a folder, in the order of their names. An error names its file and line.
pub fn folder(folder: &Path) -> Result<Vec<Lesson>, String> {
    let unreadable = |path: &Path, error| format!("{}: {error}", path.display());
    let mut paths = Vec::new();
    for entry in fs::read_dir(folder).map_err(|error| unreadable(folder, error))? {
        paths.push(entry.map_err(|error| unreadable(folder, error))?.path());
    }
    paths.sort();

    let mut lessons: Vec<Lesson> = Vec::new();
    for path in paths.iter().filter(|path| path.extension().is_some_and(|ending| ending == "md")) {
        let stem = path.file_stem().unwrap_or_default().to_string_lossy();
        // Editors and archivers leave hidden files beside the real ones.
        if stem.starts_with('.') {
            continue;
        }
        let text = fs::read_to_string(path).map_err(|error| unreadable(path, error))?;
        let lesson = lesson(&stem, &text).map_err(|error| format!("{}:{error}", path.display()))?;
        if lessons.iter().any(|other| other.name == lesson.name) {
            return Err(format!("{}: another lesson is named `{}`", path.display(), lesson.name));
        }
        lessons.push(lesson);
    }
    Ok(lessons)
}

/// Reads the text of the file `stem.md`. An error starts with its line.
pub fn lesson(stem: &str, text: &str) -> Result<Lesson, String> {
    let name = match stem.split_once('-') {
        Some((number, name)) if number.starts_with(|c: char| c.is_ascii_digit()) => name,
        _ => stem,
    };
    if !blocks::is_name(name) {
        return Err("1: name the file like `14-my-lesson.md`, in ASCII and with no spaces".into());
    }

    let text = text.trim_start_matches('\u{feff}').replace("\r\n", "\n");
    let mut elements = elements(&text)?.into_iter().peekable();
    let opening =
        elements.next_if(|(_, events)| !is_title(events) && plain_text(events).starts_with(PART));
    let part = opening.map(|(_, events)| plain_text(&events)[PART.len()..].trim().to_owned());
    let title = match elements.next() {
        Some((_, events)) if is_title(&events) => plain_text(&events),
        _ => return Err("1: a lesson starts with its title: `# Title`".into()),
    };
    let summary = match elements.next() {
        Some((_, events)) if events[0] == Event::Start(Tag::Paragraph) => prose::render(events),
        _ => return Err("1: after the title comes a paragraph that sums the lesson up".into()),
    };

    let mut lesson = Lesson { name: name.to_owned(), title, part, summary, blocks: Vec::new() };
    for (line, events) in elements {
        let block = block(line, events).map_err(|error| format!("{line}: {error}"))?;
        if let Block::Exercise(new) = &block
            && lesson.exercises().any(|old| old.id == new.id)
        {
            return Err(format!("{line}: another exercise has the id `{}`", new.id));
        }
        match (lesson.blocks.last_mut(), block) {
            (Some(Block::Prose(earlier)), Block::Prose(later)) => earlier.0 += &later.0,
            (_, block) => lesson.blocks.push(block),
        }
    }
    Ok(lesson)
}

/// The outermost elements, each with its first line.
fn elements(text: &str) -> Result<Vec<(usize, Vec<Event<'_>>)>, String> {
    let mut elements: Vec<(usize, Vec<Event>)> = Vec::new();
    let mut depth = 0;
    for (event, range) in prose::parser(text).into_offset_iter() {
        let line = || text[..range.start].matches('\n').count() + 1;
        if depth == 0 {
            elements.push((line(), Vec::new()));
        } else if matches!(fence(&event)[..], ["lf" | "lf-ml" | "exercise", ..]) {
            return Err(format!("{}: a program cannot be inside a list or a quotation", line()));
        }
        match event {
            Event::Start(_) => depth += 1,
            Event::End(_) => depth -= 1,
            _ => {}
        }
        elements.last_mut().expect("an element has begun").1.push(event);
    }
    Ok(elements)
}

fn block(line: usize, events: Vec<Event>) -> Result<Block, String> {
    match fence(&events[0])[..] {
        // A block of plain `ml` is only shown, as any other language is.
        [kind @ ("lf" | "lf-ml" | "lf-c"), ref settings @ ..] => {
            blocks::example(line, kind.trim_start_matches("lf-"), settings, &plain_text(&events))
                .map(Block::Example)
        }
        ["exercise", ..] => blocks::exercise(line, &plain_text(&events)).map(Block::Exercise),
        _ if is_title(&events) => Err("a lesson has one title: use `##` for a section".into()),
        _ => Ok(Block::Prose(prose::render(events))),
    }
}

/// The words after the backquotes that open a block of code.
fn fence<'a>(event: &'a Event) -> Vec<&'a str> {
    match event {
        Event::Start(Tag::CodeBlock(CodeBlockKind::Fenced(words))) => {
            words.split_whitespace().collect()
        }
        _ => Vec::new(),
    }
}

fn is_title(events: &[Event]) -> bool {
    matches!(events[0], Event::Start(Tag::Heading { level: HeadingLevel::H1, .. }))
}

fn plain_text(events: &[Event]) -> String {
    let pieces = events.iter().filter_map(|event| match event {
        Event::Text(text) | Event::Code(text) | Event::InlineHtml(text) => Some(&**text),
        _ => None,
    });
    pieces.collect()
}
