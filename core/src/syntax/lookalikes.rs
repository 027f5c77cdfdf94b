//! Characters that look like others, as input methods, word processors and papers produce them.

/// Each string of look-alikes, and what they stand for.
const SYMBOLS: [(&str, &str); 30] = [
    ("❨❪⟮﹙⁽₍〔", "("),
    ("❩❫⟯﹚⁾₎〕", ")"),
    ("【⟦〚「『", "["),
    ("】⟧〛」』", "]"),
    ("❴﹛", "{"),
    ("❵﹜", "}"),
    ("、､﹐﹑‚،", ","),
    ("。｡﹒․", "."),
    ("\u{37e}﹔؛", ";"),
    ("∶꞉﹕ː։", ":"),
    ("ǃ﹗", "!"),
    ("∣│┃¦ǀ❘", "|"),
    ("∖⧵﹨¥￥₩", "\\"),
    ("⁄∕", "/"),
    ("‒—―⁃﹘﹣─━ーｰ➖˗⁻", "-"),
    ("﹢➕⁺", "+"),
    ("⁎﹡⋆✕✖⨯⋅∙", "*"),
    ("﹦꞊═゠", "="),
    ("⩵", "=="),
    ("⩴", ":="),
    ("‹˂﹤❮≺", "<"),
    ("›˃﹥❯≻", ">"),
    ("➔➙➛➜➝➞➡⭢⮕⇾⇢↣↠⟼￫🠂🡒🡢", "->"),
    ("⟹⇨⟾", "=>"),
    ("⟵⇐⬅⭠￩", "<-"),
    ("˄‸⌃", "^"),
    ("‘’‛´ʼʹ′", "'"),
    ("“”„‟″«»", "\""),
    ("ƛ𝝀𝝺𝞴", "λ"),
    ("\u{2800}\u{3164}\u{ffa0}\u{115f}\u{1160}\u{180e}␣", " "),
];

/// Cyrillic and Greek letters, and the Latin ones that they cannot be told from.
const FOREIGN_LETTERS: &str = "аеорсухіјѕАВЕКМНОРСТХοΑΒΕΖΗΙΚΜΝΟΡΤΥΧ";
const LATIN_LETTERS: &str = "aeopcyxijsABEKMHOPCTXoABEZHIKMNOPTYX";

/// What `character` looks like, if it is a look-alike.
pub fn meant(character: char) -> Option<String> {
    let code = u32::from(character);
    let from = |first: u8, offset: u32| Some(char::from(first + offset as u8).to_string());
    match code {
        0..0x80 => None,
        // Full-width forms.
        0xFF01..=0xFF5E => from(b'!', code - 0xFF01),
        // Mathematical alphabets, in runs of 26 capitals and 26 small letters, and their digits.
        0x1D400..=0x1D6A3 => match (code - 0x1D400) % 52 {
            place @ 0..26 => from(b'A', place),
            place => from(b'a', place - 26),
        },
        0x210E => from(b'h', 0),
        0x1D7CE..=0x1D7FF => from(b'0', (code - 0x1D7CE) % 10),
        // Arabic, Persian and Devanagari digits.
        0x660..=0x669 | 0x6F0..=0x6F9 => from(b'0', code % 16),
        0x966..=0x96F => from(b'0', code - 0x966),
        _ if is_unseen(character) => Some(String::new()),
        _ => {
            let mut letters = FOREIGN_LETTERS.chars().zip(LATIN_LETTERS.chars());
            let letter = letters.find(|pair| pair.0 == character).map(|pair| pair.1.to_string());
            let symbol = || SYMBOLS.iter().find(|row| row.0.contains(character));
            letter.or_else(|| Some(symbol()?.1.to_owned()))
        }
    }
}

/// Joiners, marks of direction and selectors of variants.
fn is_unseen(character: char) -> bool {
    matches!(character, '\u{200c}' | '\u{200d}' | '\u{34f}' | '\u{61c}' | '\u{202a}'..='\u{202e}')
        || matches!(character, '\u{2061}'..='\u{2069}' | '\u{fe00}'..='\u{fe0f}')
}

/// `text` with each look-alike replaced.
pub fn plain(text: &str) -> String {
    text.chars().map(|it| meant(it).unwrap_or_else(|| it.to_string())).collect()
}

/// Says what the first look-alike in `text` is, such as "`（` (U+FF08) only looks like `(`".
pub fn describe(text: &str) -> Option<String> {
    let (character, meant) = text.chars().find_map(|it| Some((it, meant(it)?)))?;
    let code = format!("U+{:04X}", u32::from(character));
    Some(match &meant[..] {
        "" => format!("there is an invisible character here ({code})"),
        " " => format!("this character ({code}) only looks like a space"),
        _ => format!("`{character}` ({code}) only looks like `{meant}`"),
    })
}

/// What to type in place of `text`.
pub fn mend(text: &str) -> String {
    let plain = plain(text);
    let is_wide = text.contains(|it| matches!(it, '\u{ff01}'..='\u{ff65}' | '、' | '。'));
    let hint = if is_wide { " Switch your keyboard to half-width characters." } else { "" };
    match &plain[..] {
        "" => "Delete it.".to_owned(),
        " " => "Type a plain space in its place.".to_owned(),
        _ => format!("Write {} in its place.{hint}", crate::words::quote(&plain)),
    }
}
