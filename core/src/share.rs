//! Links: what the fragment of the page's address may hold. docs/playground.md has the formats.

use std::fmt;
use std::str::FromStr;

use base64::Engine;
use base64::engine::general_purpose::URL_SAFE_NO_PAD as BASE64;
use miniz_oxide::inflate::{TINFLStatus, decompress_to_vec_zlib_with_limit};
use percent_encoding::{NON_ALPHANUMERIC, percent_decode_str, utf8_percent_encode};

use crate::analysis::Analysis;
use crate::figure::View;
use crate::limits::SOURCE_BYTES;

const VERSION: u32 = 1;

/// What a link opens.
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Link {
    pub subject: Subject,
    /// Without one, an example opens under its own, and a program under the default.
    pub analysis: Option<Analysis>,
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
    /// A setting, such as `analysis`, has a value that means nothing.
    Setting(&'static str),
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
            LinkError::Setting(name) => {
                write!(f, "This link's `{name}` is not one that labelflow knows. Correct it, or leave it out.")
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
            Subject::Example(name) => format!("example={name}{settings}"),
            // The program comes last, so that its checksum notices a link that was cut anywhere.
            Subject::Program(source) => {
                let packed = miniz_oxide::deflate::compress_to_vec_zlib(source.as_bytes(), 6);
                format!("v={VERSION}{settings}&z={}", BASE64.encode(packed))
            }
        }
    }

    /// Reads a fragment, with or without its `#`. One that is no link of ours gives `None`.
    pub fn decode(fragment: &str) -> Result<Option<Link>, LinkError> {
        let fields = Fields(fragment.strip_prefix('#').unwrap_or(fragment));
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
        } else if let Some(name) = fields.get("example") {
            Subject::Example(name.to_owned())
        } else {
            return fields.get("z").map_or(Ok(None), |_| Err(LinkError::Damaged));
        };
        let topic = fields.get("ask").map(|topic| percent_decode_str(topic).decode_utf8_lossy());
        let opened =
            fields.get("open").into_iter().flat_map(|sites| sites.split('.')).map(str::parse);
        Ok(Some(Link {
            topic: topic.map(String::from),
            opened: opened.collect::<Result<_, _>>().map_err(|_| LinkError::Setting("open"))?,
            subject,
            analysis: fields.setting("analysis")?,
            view: fields.setting("view")?.unwrap_or_default(),
            step: fields.setting("step")?,
        }))
    }
}

/// `name=value` pairs joined by `&`. Unknown names are passed over, so that more can be added.
struct Fields<'a>(&'a str);

impl<'a> Fields<'a> {
    fn get(&self, name: &str) -> Option<&'a str> {
        self.0.split('&').find_map(|field| field.strip_prefix(name)?.strip_prefix('='))
    }

    fn setting<T: FromStr>(&self, name: &'static str) -> Result<Option<T>, LinkError> {
        self.get(name).map(str::parse).transpose().map_err(|_| LinkError::Setting(name))
    }
}

fn unpack(text: &str) -> Result<String, LinkError> {
    let packed = BASE64.decode(text).map_err(|_| LinkError::Damaged)?;
    match decompress_to_vec_zlib_with_limit(&packed, SOURCE_BYTES) {
        Ok(bytes) => String::from_utf8(bytes).map_err(|_| LinkError::Damaged),
        Err(error) if error.status == TINFLStatus::HasMoreOutput => Err(LinkError::TooLarge),
        Err(_) => Err(LinkError::Damaged),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn program(source: &str) -> Link {
        Link::to(Subject::Program(source.into()))
    }

    fn sample() -> Link {
        let source = "// 😀 & #\nlet id = λa. a in id 1^A +^B 2";
        Link { analysis: Some(Analysis::Let), view: View::All, step: Some(3), ..program(source) }
    }

    #[test]
    fn a_link_of_version_1_still_opens() {
        let fragment = "#v=1&analysis=let&view=all&step=3&z=eJzT11f4MH9Gg4KagjJXTmqJQmaKgq3Cud2JegqJCpl5IK5hnKOCdpyTghEAM6gNEg";
        assert_eq!(Link::decode(fragment), Ok(Some(sample())));
    }

    #[test]
    fn links_come_back_as_they_went() {
        let example = Link { subject: Subject::Example("closures".into()), ..sample() };
        let asking = Link { topic: Some("from 2:1&#".into()), opened: vec![4, 17], ..sample() };
        for link in [sample(), example, asking, program(""), program(&" ".repeat(SOURCE_BYTES))] {
            assert!(Link::decode(&link.encode()) == Ok(Some(link)));
        }
    }

    #[test]
    fn a_link_cut_anywhere_is_refused() {
        let fragment = sample().encode();
        for end in "v=".len()..fragment.len() {
            assert_eq!(Link::decode(&fragment[..end]), Err(LinkError::Damaged), "cut at {end}");
        }
    }

    #[test]
    fn written_links_keep_plus_and_stray_percent_signs() {
        let link = Link::decode("code=1%20+%202//%CE%BB100%&later=1");
        assert_eq!(link, Ok(Some(program("1 + 2//λ100%"))));
    }

    #[test]
    fn each_fault_is_told_apart() {
        assert_eq!(Link::decode("top"), Ok(None));
        assert_eq!(Link::decode("v=2&anything"), Err(LinkError::Newer));
        assert_eq!(Link::decode("code=%FF"), Err(LinkError::Damaged));
        assert_eq!(Link::decode("code=1&analysis=best"), Err(LinkError::Setting("analysis")));
        let huge = program(&" ".repeat(SOURCE_BYTES + 1)).encode();
        assert_eq!(Link::decode(&huge), Err(LinkError::TooLarge));
    }
}
