//! Leaves out of a shader what its constants switch off, and all that only that would have used.
//!
//! A driver would come to the same code. But Mesa first inlines every call, in dead branches too, and does so in every
//! process, whatever its cache holds. That would take most of the time from start to picture.

use std::collections::HashMap;

use super::tokens::{Token, find, outermost, tokens, value_of};

/// A function, type, constant or variable of the module.
struct Item<'a> {
    /// An assertion has none.
    name: Option<&'a str>,
    /// `fn`, `const`, `var` and so on.
    keyword: &'a str,
    tokens: &'a [Token<'a>],
}

impl<'a> Item<'a> {
    fn first_of(all: &'a [Token<'a>]) -> Option<Self> {
        let tokens = &all[..=find(all, &[";", "}"])?];
        let at = find(tokens, &["fn", "struct", "const", "alias", "var", "const_assert"])?;
        let space = if tokens[at + 1].text == "<" { find(&tokens[at..], &[">"])? } else { 0 };
        let keyword = tokens[at].text;
        Some(Self { name: (keyword != "const_assert").then_some(tokens[at + space + 1].text), keyword, tokens })
    }

    /// An entry point, a binding or an assertion.
    fn is_root(&self) -> bool {
        self.tokens[0].text == "@" || self.name.is_none()
    }
}

struct Shader<'a> {
    items: Vec<Item<'a>>,
    by_name: HashMap<&'a str, usize>,
}

/// The braces that follow a condition or an `else`, and what comes after them.
fn block<'t, 'a>(tokens: &'t [Token<'a>]) -> (&'t [Token<'a>], &'t [Token<'a>]) {
    tokens.split_at(find(tokens, &["}"]).map_or(tokens.len(), |at| at + 1))
}

impl<'a> Shader<'a> {
    fn item(&self, name: &str) -> Option<&Item<'a>> {
        self.by_name.get(name).map(|&at| &self.items[at])
    }

    fn value(&self, expression: &[Token<'_>]) -> Option<u32> {
        value_of(expression, &|name| {
            let tokens = self.item(name).filter(|item| item.keyword == "const")?.tokens;
            // One with a type of its own may be a float.
            (tokens[2].text == "=").then(|| self.value(&tokens[3..tokens.len() - 1]))?
        })
    }

    /// Copies tokens, but not the branches that cannot be taken.
    fn fold(&self, mut rest: &[Token<'a>], out: &mut Vec<Token<'a>>) {
        while let Some(&token) = rest.first() {
            // A `break if` has no block.
            if token.text != "if" || out.last().is_some_and(|before| before.text == "break") {
                out.push(token);
                rest = &rest[1..];
                continue;
            }
            let (start, mut is_decided, mut is_open) = (out.len(), false, false);
            let mut word = token;
            loop {
                let (condition, after) = rest.split_at(find(rest, &["{"]).unwrap_or_default());
                let (body, after) = block(after);
                let holds = if condition.is_empty() { Some(1) } else { self.value(&condition[1..]) };
                if !is_decided && holds != Some(0) {
                    out.extend(is_open.then_some(word));
                    out.extend(condition.iter().filter(|_| holds.is_none()));
                    self.fold(body, out);
                    (is_decided, is_open) = (holds.is_some(), is_open || holds.is_none());
                }
                rest = after;
                let Some((&next, after)) = rest.split_first().filter(|(next, _)| next.text == "else") else { break };
                (word, rest) = (next, after);
            }
            // Nothing runs after a block that is sure to return.
            if is_decided && !is_open && find(&out[start + 1..], &["return"]).is_some() {
                rest = &rest[find_end(rest)..];
            }
        }
    }

    /// The length of a statement at `at` that only copies a value to a variable of the module, if it is one.
    fn copy_at(&self, tokens: &[Token<'_>], at: usize) -> Option<usize> {
        let is_start = matches!(tokens[at.checked_sub(1)?].text, ";" | "{" | "}");
        (is_start && tokens.get(at + 1)?.text == "=" && self.item(tokens[at].text)?.keyword == "var").then_some(())?;
        let end = find(&tokens[at..], &[";", "("])?;
        (tokens[at + end].text == ";").then_some(end + 1)
    }

    /// The items that these tokens name. To be given a copy is no use.
    fn used_by(&self, tokens: &[Token<'_>]) -> Vec<usize> {
        let used = |at: usize| {
            let &index = self.by_name.get(tokens[at].text).filter(|_| tokens[at - 1].text != ".")?;
            let is_call = tokens.get(at + 1).is_some_and(|next| next.text == "(");
            ((is_call || self.items[index].keyword != "fn") && self.copy_at(tokens, at).is_none()).then_some(index)
        };
        (1..tokens.len()).filter_map(used).collect()
    }
}

/// Where the block ends that these tokens are the rest of.
fn find_end(tokens: &[Token<'_>]) -> usize {
    let mut depth = 0;
    let closes = |token: &Token<'_>| {
        depth += i32::from(token.text == "{") - i32::from(token.text == "}");
        depth < 0
    };
    tokens.iter().position(closes).unwrap_or(tokens.len())
}

/// Keeps the first line, which is a comment that names the shader.
pub(super) fn pruned(source: &str) -> String {
    let all = tokens(source);
    let (mut items, mut rest) = (Vec::new(), &all[..]);
    while let Some(item) = Item::first_of(rest) {
        rest = &rest[item.tokens.len()..];
        items.push(item);
    }
    assert!(outermost(rest).next().is_none(), "a shader has something that is no declaration: {:?}", rest[0]);
    let mut by_name = HashMap::new();
    for (at, name) in items.iter().enumerate().filter_map(|(at, item)| Some((at, item.name?))) {
        assert!(by_name.insert(name, at).is_none(), "a shader declares {name} twice");
    }
    let shader = Shader { items, by_name };

    let mut kept: Vec<Option<Vec<Token<'_>>>> = vec![None; shader.items.len()];
    let mut due: Vec<_> = (0..kept.len()).filter(|&at| shader.items[at].is_root()).collect();
    while let Some(at) = due.pop() {
        if kept[at].is_none() {
            let folded = kept[at].insert(Vec::new());
            shader.fold(shader.items[at].tokens, folded);
            due.extend(shader.used_by(folded));
        }
    }

    let mut text = source.split_inclusive('\n').next().unwrap_or_default().to_owned();
    for tokens in kept.iter().flatten() {
        let mut at = 0;
        while let Some(token) = tokens.get(at) {
            let idle = shader.copy_at(tokens, at).filter(|_| kept[shader.by_name[token.text]].is_none());
            text += if idle.is_some() { "" } else { token.spaced };
            at += idle.unwrap_or(1);
        }
    }
    text
}

#[cfg(test)]
mod tests {
    use super::*;

    fn of_main(body: &str) -> String {
        let source = format!(
            "// test\nconst ON = true; const N = 2u; const HALF = N / 2; var<private> v: u32; var<private> w: u32;\n\
             fn a() {{ b(); }} fn b() {{}} fn c() {{ w++; }} @compute fn main() {{ {body} }}"
        );
        pruned(&source).split_whitespace().skip(2).collect::<Vec<_>>().join(" ").replace("@compute fn main() ", "")
    }

    #[test]
    fn only_the_branches_that_can_be_taken_stay_with_what_they_use() {
        assert_eq!(of_main("if !ON { a(); } x.a = 1;"), "{ x.a = 1; }");
        assert_eq!(of_main("if HALF == 1 { a(); } else { c(); }"), "fn a() { b(); } fn b() {} { { a(); } }");
        assert_eq!(
            of_main("if N > 2 { a(); } else if x { if ON { y(); } } else if ON { z(); } else { c(); } after();"),
            "{ if x { { y(); } } else { z(); } after(); }"
        );
        assert_eq!(of_main("if x { y(); } else if !ON { a(); }"), "{ if x { y(); } }");
        assert_eq!(of_main("loop { continuing { break if x; } }"), "{ loop { continuing { break if x; } } }");
    }

    #[test]
    fn nothing_stays_after_a_certain_return() {
        assert_eq!(of_main("loop { if ON { return; } a(); } y();"), "{ loop { { return; } } y(); }");
        assert_eq!(of_main("if ON { if x { return; } } y();"), "{ { if x { return; } } y(); }");
        assert_eq!(of_main("if ON { x(); } y(); return;"), "{ { x(); } y(); return; }");
    }

    #[test]
    fn a_copy_that_nothing_reads_is_left_out_but_a_call_is_not() {
        assert_eq!(of_main("v = x; w = y; c();"), "var<private> w: u32; fn c() { w++; } { w = y; c(); }");
        assert_eq!(of_main("v = x();"), "var<private> v: u32; { v = x(); }");
    }
}
