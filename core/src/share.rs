//! Links: what the fragment of the page's address may hold. docs/playground.md has the formats.

use std::borrow::Cow;
use std::fmt;

use base64::engine::general_purpose::{GeneralPurpose, NO_PAD};
use base64::{Engine, alphabet};
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use percent_encoding::{AsciiSet, NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::analysis::Analysis;
use crate::figure::View;
use crate::language::Language;
use crate::limits::SOURCE_BYTES;

const VERSION: u32 = 1;

const IN_NAMES: &AsciiSet = &NON_ALPHANUMERIC.remove(b'-');

const BASE64: GeneralPurpose =
    GeneralPurpose::new(&alphabet::URL_SAFE, NO_PAD.with_decode_allow_trailing_bits(true));

/// What a link opens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub subject: Subject,
    /// Without one, an example opens under its own, and a program under the default.
    pub analysis: Option<Analysis>,
    /// How the program is read. An example knows its own.
    pub language: Language,
    pub view: View,
    /// Without one, the graph is closed.
    pub step: Option<usize>,
    /// The question whose answer is drawn, as `labelflow ask` takes it.
    pub topic: Option<String>,
    /// The offsets of the sites whose boxes are open in that answer.
    pub opened: Vec<u32>,
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Subject {
    Program(String),
    /// The name of one of the page's examples.
    Example(String),
}

#[derive(Clone, Debug, PartialEq, Eq)]
pub enum LinkError {
    Damaged,
    Newer,
    TooLarge,
    /// A setting, such as `analysis`, has a value that means nothing. The link can open without it.
    Setting(&'static str, Box<Link>),
}

impl fmt::Display for LinkError {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            LinkError::Damaged => {
                f.write_str("This link is damaged, perhaps cut short. Ask for the whole of it.")
            }
            LinkError::Newer => f.write_str(
                "This link was made by a newer labelflow. Reload the page, or open it on the site that made it.",
            ),
            LinkError::TooLarge => {
                write!(f, "This link holds more than the limit of {} MB.", SOURCE_BYTES >> 20)
            }
            LinkError::Setting(name, _) => {
                write!(f, "This link's `{name}` is not one that labelflow knows, so it opens without it.")
            }
        }
    }
}

impl Link {
    /// A link that chooses nothing but what to open.
    pub fn to(subject: Subject) -> Link {
        Link {
            subject,
            analysis: None,
            language: Language::default(),
            view: View::default(),
            step: None,
            topic: None,
            opened: Vec::new(),
        }
    }

    /// The fragment, without its `#`.
    pub fn encode(&self) -> String {
        let mut settings = String::new();
        if let Some(analysis) = self.analysis {
            settings += &format!("&analysis={analysis}");
        }
        if self.language != Language::default() {
            settings += &format!("&language={}", self.language.name());
        }
        if self.view != View::default() {
            settings += &format!("&view={}", self.view.name());
        }
        if let Some(step) = self.step {
            settings += &format!("&step={step}");
        }
        if let Some(topic) = &self.topic {
            settings += &format!("&ask={}", utf8_percent_encode(topic, NON_ALPHANUMERIC));
        }
        for (index, site) in self.opened.iter().enumerate() {
            settings += &format!("{}{site}", if index == 0 { "&open=" } else { "." });
        }
        match &self.subject {
            Subject::Example(name) => {
                format!("example={}{settings}", utf8_percent_encode(name, IN_NAMES))
            }
            // The program comes last, so that its checksum notices a link that was cut anywhere.
            Subject::Program(source) => {
                let packed = miniz_oxide::deflate::compress_to_vec_zlib(source.as_bytes(), 6);
                let packed = BASE64.encode(packed);
                // Markdown and chat programs take a last `_` or `-` for punctuation.
                let end = if packed.ends_with(['_', '-']) { "&end" } else { "" };
                format!("v={VERSION}{settings}&z={packed}{end}")
            }
        }
    }

    /// Reads a fragment, with or without its `#`. One that is no link of ours gives `None`.
    pub fn decode(fragment: &str) -> Result<Option<Link>, LinkError> {
        let fragment = with_separators(fragment.strip_prefix('#').unwrap_or(fragment));
        let mut fields = Fields { text: &fragment, unread: None };
        let subject = if let Some(version) = fields.get("v") {
            match version.parse() {
                Ok(VERSION) => Subject::Program(unpack(fields.get("z").unwrap_or_default())?),
                Ok(version) if version > VERSION => return Err(LinkError::Newer),
                _ => return Err(LinkError::Damaged),
            }
        } else if let Some(code) = fields.get("code") {
            let source = percent_decode_str(code).decode_utf8().map_err(|_| LinkError::Damaged)?;
            if source.len() > SOURCE_BYTES {
                return Err(LinkError::TooLarge);
            }
            Subject::Program(source.into_owned())
        } else if let Some(name) = fields.word("example") {
            Subject::Example(name)
        } else {
            return fields.get("z").map_or(Ok(None), |_| Err(LinkError::Damaged));
        };
        let topic = fields.get("ask").map(|topic| percent_decode_str(without_stops(topic)));
        let sites = |sites: &str| sites.split('.').map(|site| site.parse().ok()).collect();
        let link = Link {
            subject,
            analysis: fields.setting("analysis", |name| name.parse().ok()),
            language: fields.setting("language", Language::named).unwrap_or_default(),
            view: fields.setting("view", |name| name.parse().ok()).unwrap_or_default(),
            step: fields.setting("step", |step| step.parse().ok()),
            topic: topic.map(|topic| topic.decode_utf8_lossy().into_owned()),
            opened: fields.setting("open", sites).unwrap_or_default(),
        };
        match fields.unread {
            Some(name) => Err(LinkError::Setting(name, link.into())),
            None => Ok(Some(link)),
        }
    }
}

/// Some mail programs percent-encode the `=` and `&` of a fragment.
fn with_separators(fragment: &str) -> Cow<'_, str> {
    match fragment.contains('=') {
        true => fragment.into(),
        false => percent_decode_str(fragment).decode_utf8_lossy(),
    }
}

/// A topic without the punctuation of the sentence that its link stood in.
fn without_stops(topic: &str) -> &str {
    topic.trim_end_matches(|c| ".,;".contains(c) || (c == ')' && !topic.contains('(')))
}

/// `name=value` pairs joined by `&`. Unknown names are passed over, so that more can be added.
struct Fields<'a> {
    text: &'a str,
    /// The first setting whose value meant nothing.
    unread: Option<&'static str>,
}

impl<'a> Fields<'a> {
    fn get(&self, name: &str) -> Option<&'a str> {
        // A link that is copied from HTML has `&amp;` for `&`.
        let fields = self.text.split('&').map(|field| field.trim_start_matches("amp;"));
        let mut pairs = fields.filter_map(|field| field.split_once('='));
        pairs.find(|pair| pair.0.eq_ignore_ascii_case(name)).map(|pair| pair.1)
    }

    /// A name or a number, in lower case and without the punctuation that may have stuck to it.
    fn word(&self, name: &str) -> Option<String> {
        let value = percent_decode_str(self.get(name)?).decode_utf8_lossy();
        let value = value.trim_end_matches(|c: char| !c.is_alphanumeric());
        Some(value.trim_start().to_ascii_lowercase())
    }

    fn setting<T>(&mut self, name: &'static str, read: fn(&str) -> Option<T>) -> Option<T> {
        let value = read(&self.word(name)?);
        self.unread = self.unread.or(value.is_none().then_some(name));
        value
    }
}

/// The program in a `z` field, which may have been wrapped, or have gained or lost punctuation at its
/// end. The checksum tells whether it is whole.
fn unpack(field: &str) -> Result<String, LinkError> {
    let is_digit = |byte: &u8| byte.is_ascii_alphanumeric() || b"-_".contains(byte);
    let digits: Vec<u8> = percent_decode_str(field).filter(is_digit).collect();
    for lost in ["", "_", "-", "__"] {
        let mut digits = [&digits, lost.as_bytes()].concat();
        // A lone last digit makes no byte, so it can only be a stray one.
        digits.truncate(digits.len() - usize::from(digits.len() % 4 == 1));
        let packed = BASE64.decode(digits).map_err(|_| LinkError::Damaged)?;
        match decompress_to_vec_zlib_with_limit(&packed, SOURCE_BYTES) {
            Ok(bytes) => return String::from_utf8(bytes).map_err(|_| LinkError::Damaged),
            Err(error) if error.status == TINFLStatus::HasMoreOutput => {
                return Err(LinkError::TooLarge);
            }
            Err(_) => {}
        }
    }
    Err(LinkError::Damaged)
}
