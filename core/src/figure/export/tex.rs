//! Text that pdflatex sets as it stands, with no package. A character that its fonts lack is given
//! by number.

use super::accents;

/// The characters, and their commands in mathematics, separated by spaces.
const COMMANDS: [(&str, &str); 7] = [
    (
        "αβγδεζηθικλμνξπρςστυφχψω",
        "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi pi rho varsigma \
         sigma tau upsilon phi chi psi omega",
    ),
    ("ΓΔΘΛΞΠΣΥΦΨΩ", "Gamma Delta Theta Lambda Xi Pi Sigma Upsilon Phi Psi Omega"),
    (
        "ϐϑϒϕϖϰϱϵϴ𝜆𝛌ℓℏℵ℘",
        "beta vartheta Upsilon phi varpi kappa varrho epsilon Theta lambda lambda ell hbar aleph wp",
    ),
    (
        "∃∀¬∧∨⊤⊥⊢▷∅∞∂∇",
        "exists forall neg wedge vee top bot vdash triangleright emptyset infty partial nabla",
    ),
    ("→⟶←↔⇒⇐↦", "to longrightarrow leftarrow leftrightarrow Rightarrow Leftarrow mapsto"),
    (
        "×·÷±∘…⋯⟨⟩∪∩∑∏§¶†",
        "times cdot div pm circ ldots cdots langle rangle cup cap Sigma Pi S P dagger",
    ),
    ("≤≥≠≡≈⪯∈∉⊂⊆⊑", "leq geq neq equiv approx preceq in notin subset subseteq sqsubseteq"),
];

/// Characters that are set as others are.
const ALIKE: (&str, &str) =
    ("ΑΒΕΖΗΙΚΜΝΟΡΤΧϜϹϺͿϲϳ−–‐‑∗’′ʹʼˆℕℤℚℝℂ𝔹", "ABEZHIKMNOPTXFCMJcj----*''''^NZQRCB");
const SUBSCRIPTS: (&str, &str) = ("₀₁₂₃₄₅₆₇₈₉ₐₑₕᵢⱼₖₗₘₙₒₚᵣₛₜᵤᵥₓ", "0123456789aehijklmnoprstuvx");
const SUPERSCRIPTS: (&str, &str) = ("⁰¹²³⁴⁵⁶⁷⁸⁹ⁱⁿªº", "0123456789inao");

pub fn escaped(text: &str) -> String {
    let mut tex = String::new();
    let mut rest = text.chars().peekable();
    while let Some(character) = rest.next() {
        // Some systems store an accented letter as the letter and then its accents.
        let more: Vec<char> =
            std::iter::from_fn(|| rest.next_if(|&it| accent(it).is_some())).take(4).collect();
        let whole = letter(character).filter(|_| more.is_empty());
        tex += &whole.or_else(|| accented(character, &more)).unwrap_or_else(|| {
            let number = |it: char| format!("<U+{:04X}>", u32::from(it));
            [character].into_iter().chain(more).map(number).collect()
        });
    }
    tex
}

fn beside(character: char, (keys, values): (&str, &str)) -> Option<char> {
    keys.chars().zip(values.chars()).find(|pair| pair.0 == character).map(|pair| pair.1)
}

/// A character that needs no accent put on it.
fn letter(character: char) -> Option<String> {
    let character = beside(character, ALIKE).unwrap_or(character);
    let command = COMMANDS.iter().find_map(|(keys, names)| {
        keys.chars().zip(names.split(' ')).find(|pair| pair.0 == character)
    });
    Some(match character {
        '\\' | '{' | '}' | '#' | '$' | '%' | '&' | '^' | '_' | '~' | '`' => {
            format!("\\symbol{{{}}}", u32::from(character))
        }
        _ if let Some((_, name)) = command => format!("$\\{name}$"),
        _ if let Some(index) = beside(character, SUBSCRIPTS) => format!("$_{index}$"),
        _ if let Some(index) = beside(character, SUPERSCRIPTS) => format!("$^{index}$"),
        'ο' => r"$\mathit{o}$".to_owned(),
        // Mathematical alphabets, in runs of 26 capitals and 26 small letters.
        '𝐀'..='𝚣' => {
            let place = (u32::from(character) - u32::from('𝐀')) % 52;
            format!("${}$", ('A'..='Z').chain('a'..='z').nth(place as usize)?)
        }
        '°' => r"$^\circ$".to_owned(),
        '∷' => "::".to_owned(),
        '≔' => ":=".to_owned(),
        'ﬁ' => "fi".to_owned(),
        'ﬂ' => "fl".to_owned(),
        'ſ' => "s".to_owned(),
        'ĸ' => r"$\kappa$".to_owned(),
        'ŉ' => "'n".to_owned(),
        'Ŀ' | 'ŀ' => format!("{}$\\cdot$", if character == 'Ŀ' { 'L' } else { 'l' }),
        _ if let Some(plain) = beside(character, ("ĦħŦŧ", "HhTt")) => {
            format!("$\\mbox{{\\rlap{{\\raisebox{{0.4ex}}{{-}}}}{plain}}}$")
        }
        'ə' | 'ǝ' => r"$\mbox{\rotatebox[origin=c]{180}{e}}$".to_owned(),
        // These are beyond LaTeX's default encoding, or beyond its typewriter face.
        'Ð' | 'Þ' | 'ð' | 'þ' | 'Ā'..='ž' | 'Ș'..='ț' | 'ẞ' | '«' | '»' | '£' => {
            format!("$\\mbox{{\\fontencoding{{T1}}\\selectfont {character}}}$")
        }
        ' '..='}' | 'À'..='ö' | 'ø'..='ÿ' => character.to_string(),
        _ => return None,
    })
}

/// What goes before and after a letter in mathematics, to give it a combining mark.
fn accent(mark: char) -> Option<(&'static str, &'static str)> {
    Some(match mark {
        '\u{300}' => (r"\grave{", "}"),
        '\u{301}' => (r"\acute{", "}"),
        '\u{302}' => (r"\hat{", "}"),
        '\u{303}' | '\u{342}' => (r"\tilde{", "}"),
        '\u{304}' => (r"\bar{", "}"),
        '\u{306}' => (r"\breve{", "}"),
        '\u{307}' => (r"\dot{", "}"),
        '\u{308}' => (r"\ddot{", "}"),
        '\u{30a}' => (r"\mathring{", "}"),
        '\u{30b}' => (r"\mathaccent28797{", "}"),
        '\u{30c}' => (r"\check{", "}"),
        '\u{313}' => (r"\mathaccent28711{", "}"),
        '\u{314}' => (r"\mathaccent28768{", "}"),
        '\u{31b}' => ("{", r"\mkern-3mu\mathchar28711}"),
        // TeX has no accents for the rest, so a small sign is set over or under the letter.
        '\u{309}' => (r"\mathord{\mathop{{}", r"}\limits^{\scriptscriptstyle?}}"),
        '\u{30f}' => (r"\grave{\grave{", "}}"),
        '\u{311}' => (r"\mathord{\mathop{{}", r"}\limits^{\scriptscriptstyle\frown}}"),
        '\u{323}' => (r"\mbox{\d{$", "$}}"),
        '\u{326}' | '\u{327}' => (r"\mathord{\mathop{{}", r"}\limits_{,}}"),
        '\u{331}' => (r"\underline{", "}"),
        '\u{324}' => (r"\mathord{\mathop{{}", r"}\limits_{\cdot\cdot}}"),
        '\u{325}' => (r"\mathord{\mathop{{}", r"}\limits_{\circ}}"),
        '\u{32d}' => (r"\mathord{\mathop{{}", r"}\limits_{\scriptscriptstyle\wedge}}"),
        '\u{32e}' => (r"\mathord{\mathop{{}", r"}\limits_{\scriptscriptstyle\smile}}"),
        '\u{330}' => (r"\mathord{\mathop{{}", r"}\limits_{\scriptscriptstyle\sim}}"),
        '\u{328}' | '\u{345}' => (r"\mathord{\mathop{{}", r"}\limits_{\scriptscriptstyle\iota}}"),
        _ => return None,
    })
}

/// A letter with its own accents and then `more`.
fn accented(character: char, more: &[char]) -> Option<String> {
    let (base, mut marks) = accents::split(character);
    marks.extend(more);
    let plain = letter(base)?;
    if marks.is_empty() {
        return Some(plain);
    }
    // An accent above takes the place of the dot.
    let is_above = matches!(marks[0], '\u{300}'..='\u{311}');
    let plain = if is_above && matches!(base, 'i' | 'j') { format!("\\{base}") } else { plain };
    let inside = plain.strip_prefix('$').and_then(|it| it.strip_suffix('$'));
    let mut maths = inside.map_or_else(|| format!("\\mbox{{{plain}}}"), str::to_owned);
    for mark in marks {
        let (before, after) = accent(mark)?;
        maths = format!("{before}{maths}{after}");
    }
    Some(format!("${maths}$"))
}
