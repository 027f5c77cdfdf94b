//! Which files of a crate use which, read from their tokens so that paths inside macros count too.
//! Modules named `tests` are left out.

use std::collections::{BTreeMap, BTreeSet};

use proc_macro2::{Delimiter, TokenStream, TokenTree};

/// A module's path from the crate's root.
pub type Module = Vec<String>;

/// A path as it is written. That of a glob ends in `*`.
type Path = Vec<String>;

/// The text of a file, by its path from the crate's folder.
type Files<'a> = &'a dyn Fn(&str) -> Option<String>;

const DEFINERS: &[&str] = &["const", "enum", "fn", "static", "struct", "trait", "type"];

#[derive(Default)]
struct Contents {
    /// The module whose file holds it: itself, unless it is written inline.
    file: Module,
    /// The names that `use` brings in.
    names: BTreeMap<String, Path>,
    globs: Vec<Path>,
    defined: BTreeSet<String>,
    words: BTreeSet<String>,
    /// The paths in its code and its private `use`s.
    used: BTreeSet<Path>,
    re_exported: BTreeSet<Path>,
}

#[derive(Default)]
pub struct Crate {
    modules: BTreeMap<Module, Contents>,
}

impl Crate {
    pub fn read(files: Files) -> Crate {
        let root = files("lib.rs").or_else(|| files("main.rs")).expect("a crate has a root");
        let mut code = Crate::default();
        code.add(&Module::new(), Module::new(), root.parse().unwrap(), files);
        code
    }

    /// The modules under the root that have a file of their own.
    pub fn top_modules(&self) -> impl Iterator<Item = &str> {
        let top = self.modules.iter().filter(|(path, it)| path.len() == 1 && it.file == **path);
        top.map(|(path, _)| path[0].as_str())
    }

    pub fn mentioning(&self, word: &str) -> impl Iterator<Item = &Module> {
        self.modules.values().filter(move |it| it.words.contains(word)).map(|it| &it.file)
    }

    /// Each file, with each other file that defines something that it uses.
    pub fn imports(&self) -> BTreeSet<(Module, Module)> {
        self.links(|contents| &contents.used)
    }

    /// The same for what a file only passes on.
    pub fn re_exports(&self) -> BTreeSet<(Module, Module)> {
        self.links(|contents| &contents.re_exported)
    }

    fn links(&self, paths: fn(&Contents) -> &BTreeSet<Path>) -> BTreeSet<(Module, Module)> {
        let links = self.modules.iter().flat_map(|(module, contents)| {
            let homes = paths(contents).iter().filter_map(|path| self.resolve(module, path));
            homes.map(|(home, _)| (contents.file.clone(), self.modules[&home].file.clone()))
        });
        links.filter(|(from, to)| from != to).collect()
    }

    /// The module that a path names, or with `false` the one that defines what it names.
    fn resolve(&self, within: &Module, path: &[String]) -> Option<(Module, bool)> {
        let mut here = within.clone();
        for (place, name) in path.iter().enumerate() {
            let is_last = place + 1 == path.len();
            match name.as_str() {
                "crate" => here.clear(),
                "super" => drop(here.pop()),
                "self" | "*" => {}
                _ => match self.look_up(&here, name, !is_last || place > 0, &mut Vec::new()) {
                    Some((module, true)) => here = module,
                    Some(item) => return Some(item),
                    // Either another crate or a local name, or else an item that a macro defines.
                    None => return (place > 0).then_some((here, false)),
                },
            }
        }
        Some((here, true))
    }

    /// A word by itself is no module, whatever it is called: `modules` is false for one.
    fn look_up(
        &self,
        within: &Module,
        name: &str,
        modules: bool,
        tried: &mut Vec<Module>,
    ) -> Option<(Module, bool)> {
        let (contents, child) = (&self.modules[within], [within, &[name.to_owned()][..]].concat());
        if self.modules.contains_key(&child) {
            return modules.then_some((child, true));
        }
        if contents.defined.contains(name) {
            return Some((within.clone(), false));
        }
        // `use name;` and `use name::name;` start outside the crate, or at a macro.
        if let Some(path) = contents.names.get(name).filter(|path| path[0] != name) {
            return self.resolve(within, path).filter(|(_, is_module)| modules || !is_module);
        }
        tried.push(within.clone());
        // Only the crate's own globs are followed: two of other crates would each search the other.
        let is_own = |glob: &&Path| {
            matches!(&*glob[0], "crate" | "self" | "super")
                || contents.defined.contains(&glob[0])
                || self.modules.contains_key(&[within, &glob[..1]].concat())
        };
        contents.globs.iter().filter(is_own).find_map(|glob| {
            let (source, true) = self.resolve(within, glob)? else { return None };
            if tried.contains(&source) { None } else { self.look_up(&source, name, modules, tried) }
        })
    }

    fn add(&mut self, module: &Module, file: Module, tokens: TokenStream, files: Files) {
        let mut contents = Contents { file, ..Contents::default() };
        let mut children = Vec::new();
        contents.scan(tokens, true, &mut children);
        for (name, body) in children.into_iter().filter(|(name, _)| name != "tests") {
            let child = [module, &[name][..]].concat();
            let (file, body) = match body {
                Some(body) => (contents.file.clone(), body),
                None => {
                    let stem = child.join("/");
                    let text =
                        files(&format!("{stem}.rs")).or_else(|| files(&format!("{stem}/mod.rs")));
                    (
                        child.clone(),
                        text.unwrap_or_else(|| panic!("no file for {stem}")).parse().unwrap(),
                    )
                }
            };
            self.add(&child, file, body, files);
        }
        self.modules.insert(module.clone(), contents);
    }
}

impl Contents {
    /// Notes the paths in some tokens, and in `children` each module with its inline body, if any.
    fn scan(
        &mut self,
        tokens: TokenStream,
        is_top: bool,
        children: &mut Vec<(String, Option<TokenStream>)>,
    ) {
        let tokens: Vec<TokenTree> = tokens.into_iter().collect();
        let text = |place: usize| tokens.get(place).map_or(String::new(), text_of);
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            let before = |distance: usize| at.checked_sub(distance).map_or(String::new(), text);
            at += match token {
                TokenTree::Group(group) => {
                    if is_top && before(2) == "index_type" {
                        self.defined
                            .extend(group.stream().into_iter().last().as_ref().map(text_of));
                    }
                    self.scan(group.stream(), false, children);
                    1
                }
                TokenTree::Ident(word) if word == "mod" => {
                    let body = match tokens.get(at + 2) {
                        Some(TokenTree::Group(body)) => Some(body.stream()),
                        _ => None,
                    };
                    children.push((text(at + 1), body));
                    3
                }
                TokenTree::Ident(word) if word == "use" && text(at + 1) != "<" => {
                    let length = (at..tokens.len()).take_while(|&place| text(place) != ";").count();
                    let is_public = before(1) == "pub" || before(2) == "pub";
                    self.read_use(&tokens[at + 1..at + length], &[], is_public);
                    length
                }
                TokenTree::Ident(word) => {
                    let mut path = vec![word.to_string()];
                    let mut next = at + 1;
                    while text(next) == ":" && text(next + 1) == ":" {
                        path.push(text(next + 2));
                        next += 3;
                    }
                    self.words.extend(path.iter().cloned());
                    let is_member = before(1) == "." && before(2) != ".";
                    let is_keyword = path == ["crate"] || path == ["super"];
                    if is_top && DEFINERS.contains(&before(1).as_str()) {
                        self.defined.extend(path);
                    } else if !is_member && !is_keyword {
                        self.used.insert(path);
                    }
                    next - at
                }
                TokenTree::Punct(_) | TokenTree::Literal(_) => 1,
            };
        }
    }

    /// Reads what follows `use`, or stands between its braces.
    fn read_use(&mut self, tokens: &[TokenTree], prefix: &[String], is_public: bool) {
        for tree in tokens.split(|token| text_of(token) == ",").filter(|tree| !tree.is_empty()) {
            let words = tree.iter().map(text_of).filter(|word| !matches!(&**word, ":" | ""));
            let words: Vec<String> = prefix.iter().cloned().chain(words).collect();
            if let Some(TokenTree::Group(group)) = tree.last()
                && group.delimiter() == Delimiter::Brace
            {
                self.read_use(&Vec::from_iter(group.stream()), &words, is_public);
                continue;
            }
            let name = words.iter().rfind(|word| *word != "self").unwrap().clone();
            let path: Path = words.into_iter().take_while(|word| word != "as").collect();
            self.words.extend(path.iter().cloned());
            if name == "*" {
                self.globs.push(path.clone());
            } else {
                self.names.insert(name, path.clone());
            }
            if is_public { &mut self.re_exported } else { &mut self.used }.insert(path);
        }
    }
}

/// Empty for a group.
fn text_of(token: &TokenTree) -> String {
    if let TokenTree::Group(_) = token { String::new() } else { token.to_string() }
}
