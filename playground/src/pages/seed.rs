//! What a written page carries, so that its live parts can be drawn again just as they were.
//!
//! The page and the Wasm module that reads it come from one build, so this format has no version.

use std::rc::Rc;

use base64::Engine;
use base64::engine::general_purpose::STANDARD as BASE64;
use serde::{Deserialize, Serialize};

use crate::addresses::Addresses;
use crate::engine::prepared::Answers;
use crate::tutorial::Outline;

#[derive(Clone, PartialEq, Serialize, Deserialize)]
pub enum Kind {
    Playground,
    Embed,
    Tutorial(Rc<Outline>),
}

#[derive(Serialize, Deserialize)]
pub struct Seed {
    pub kind: Kind,
    pub addresses: Addresses,
    pub answers: Answers,
}

impl Seed {
    pub fn encode(&self) -> String {
        let bytes = postcard::to_allocvec(self).expect("a seed is plain data");
        // The server's compression does poorly on base64, so this is compressed first.
        BASE64.encode(miniz_oxide::deflate::compress_to_vec(&bytes, 9))
    }

    pub fn decode(text: &str) -> Option<Seed> {
        let bytes = miniz_oxide::inflate::decompress_to_vec(&BASE64.decode(text).ok()?).ok()?;
        postcard::from_bytes(&bytes).ok()
    }
}
