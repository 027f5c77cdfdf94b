//! Words that can be asked what they mean. The definitions are in www/js/glossary.js, where they
//! weigh on neither the written pages nor the Wasm, and www/js/definitions.js shows them.

use wasm_bindgen::prelude::*;
use yew::prelude::*;

#[wasm_bindgen(raw_module = "#page/glossary.js")]
extern "C" {
    /// What a token of the language means, if a newcomer might not know.
    #[wasm_bindgen(js_name = meaningOf)]
    pub fn meaning_of(token: &str) -> Option<String>;

    /// What a term means, with its code in backquotes.
    pub fn definition(term: &str) -> String;
}

/// How the engine's messages spell each term.
const SPELLINGS: [(&str, &str); 7] = [
    ("bound label", "bound"),
    ("escapes", "escape"),
    ("escape", "escape"),
    ("annotation", "annotation"),
    ("package", "package"),
    ("constant", "constant"),
    ("self-loop", "self-loop"),
];

/// `words`, which show the definition of `name`. A control needs only the attribute `data-term`.
pub fn term(name: &'static str, words: &str) -> Html {
    html! { <span class="term" tabindex="0" data-term={name}>{ words }</span> }
}

/// As [`prose`](crate::text::prose), with the first use of each term marked.
pub fn explained(message: &str) -> Html {
    if message.matches('`').count() % 2 == 1 {
        return message.into();
    }
    let (mut unmet, mut pieces) = (SPELLINGS.to_vec(), Vec::new());
    for (index, mut text) in message.split('`').enumerate() {
        if index % 2 == 1 {
            pieces.push(html! { <code>{ text }</code> });
            continue;
        }
        while let Some((at, (words, name))) = (unmet.iter())
            .filter_map(|&entry| Some((find_word(text, entry.0)?, entry)))
            .min_by_key(|found| found.0)
        {
            pieces.extend([text[..at].into(), term(name, words)]);
            text = &text[at + words.len()..];
            unmet.retain(|entry| entry.1 != name);
        }
        pieces.push(text.into());
    }
    pieces.into_iter().collect()
}

fn find_word(text: &str, word: &str) -> Option<usize> {
    let stands_alone = |&at: &usize| {
        !text[..at].ends_with(char::is_alphabetic)
            && !text[at + word.len()..].starts_with(char::is_alphabetic)
    };
    text.match_indices(word).map(|found| found.0).find(stands_alone)
}
