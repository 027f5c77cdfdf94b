//! Markdown as HTML that is safe to put in the page.

use pulldown_cmark::{Event, LinkType, Options, Parser, Tag, TagEnd, html};

use crate::Markup;

pub fn parser(text: &str) -> Parser<'_> {
    Parser::new_ext(text, Options::ENABLE_TABLES | Options::ENABLE_SMART_PUNCTUATION)
}

pub fn markup(text: &str) -> Markup {
    render(parser(text))
}

/// Raw HTML becomes text. An unsafe link leaves its words, and so does a picture, which would be
/// missing offline and might come from another host.
pub fn render<'a>(events: impl IntoIterator<Item = Event<'a>>) -> Markup {
    let mut links_kept = Vec::new();
    let safe = events.into_iter().filter_map(|event| match event {
        Event::Html(text) | Event::InlineHtml(text) => Some(Event::Text(text)),
        Event::Start(Tag::HtmlBlock) => Some(Event::Start(Tag::Paragraph)),
        Event::End(TagEnd::HtmlBlock) => Some(Event::End(TagEnd::Paragraph)),
        Event::Start(Tag::Image { .. }) | Event::End(TagEnd::Image) => None,
        Event::Start(Tag::Link { link_type, ref dest_url, .. }) => {
            let is_kept = link_type == LinkType::Email || is_safe(dest_url);
            links_kept.push(is_kept);
            is_kept.then_some(event)
        }
        Event::End(TagEnd::Link) => links_kept.pop()?.then_some(event),
        _ => Some(event),
    });
    let mut markup = String::new();
    html::push_html(&mut markup, safe);
    Markup(markup)
}

/// Whether an address is relative, or has a scheme that runs nothing.
fn is_safe(address: &str) -> bool {
    let start = address.split(['/', '?', '#']).next().unwrap_or_default();
    start.split_once(':').is_none_or(|(scheme, _)| {
        ["http", "https", "mailto"].iter().any(|safe| scheme.eq_ignore_ascii_case(safe))
    })
}
