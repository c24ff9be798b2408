//! One file of WGSL, and what it says that it uses.

/// `import package::lib::strip::{Strip, depth_at};`, in WESL's syntax.
#[derive(Debug)]
pub(super) struct Import {
    /// What stands in an `@if(...)` before it.
    pub condition: Option<&'static str>,
    /// Such as `lib::strip`.
    pub from: &'static str,
    pub items: Vec<&'static str>,
}

/// `var<storage> queues: array<u32>;`, which the linker gives its number.
#[derive(Debug)]
pub(super) struct Declaration {
    pub name: &'static str,
    pub line: &'static str,
}

#[derive(Debug, Default)]
pub(super) struct Module {
    pub imports: Vec<Import>,
    pub bindings: Vec<Declaration>,
    /// The fields of its `struct Job`, if it has one.
    pub job: Vec<&'static str>,
    /// The rest, which is plain WGSL.
    pub body: String,
}

impl Import {
    fn parse(statement: &'static str) -> Option<Self> {
        let (attribute, path) = statement.split_once("import package::")?;
        let condition = attribute.trim().strip_prefix("@if(").and_then(|rest| rest.strip_suffix(')'));
        let (from, items) = path.rsplit_once("::")?;
        let items = items.split([',', '{', '}']).map(str::trim).filter(|item| !item.is_empty()).collect();
        Some(Self { condition, from, items })
    }

    /// The condition is flags joined by `||` and `&&`, each perhaps after `!`.
    pub fn holds(&self, mut flag: impl FnMut(&'static str) -> bool) -> bool {
        let mut term = |term: &'static str| flag(term.trim().trim_start_matches('!')) != term.contains('!');
        self.condition.is_none_or(|condition| condition.split("||").any(|all| all.split("&&").all(&mut term)))
    }
}

impl Module {
    /// Imports, bindings and `struct Job` start in a line's first column.
    pub fn parse(text: &'static str) -> Self {
        let (mut module, mut rest) = (Self::default(), text);
        while let Some(line) = rest.split_inclusive('\n').next() {
            let starts = |any: &[&str]| any.iter().any(|start| line.starts_with(start));
            if starts(&["import ", "@if("]) {
                let (statement, after) = rest.split_once(';').unwrap_or((rest, ""));
                module.imports.push(Import::parse(statement).unwrap_or_else(|| panic!("no import: {statement}")));
                rest = after;
                continue;
            }
            if starts(&["struct Job "]) {
                let fields = rest.split(['{', '}']).nth(1).unwrap_or_default().lines();
                let fields = fields.flat_map(|line| line.split("//").next().unwrap_or_default().split(','));
                module.job = fields.filter_map(|field| Some(field.split_once(':')?.0.trim())).collect();
            }
            if starts(&["var ", "var<uniform", "var<storage"]) {
                let name = line.split(':').next().and_then(|before| before.rsplit(' ').next()).unwrap_or_default();
                module.bindings.push(Declaration { name, line: line.trim_end() });
            } else {
                module.body += line;
            }
            rest = &rest[line.len()..];
        }
        module
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_head_is_read_whatever_its_line_ends() {
        let module = Module::parse(
            "// import nothing\r\nimport package::lib::a::{\r\n    One, two,\r\n};\r\n\
             @if(A && !B || C) import package::tables::load_x;\r\nvar<storage, read_write> y: array<u32>;\r\n\
             struct Job {\r\n    // Not this: a comment.\r\n    first: u32,\r\n    end: u32,\r\n}\r\n",
        );
        let imports: Vec<_> = module.imports.iter().map(|import| (import.from, import.items.join(" "))).collect();
        assert_eq!(imports, [("lib::a", "One two".into()), ("tables", "load_x".into())]);
        assert_eq!((module.bindings[0].name, module.job), ("y", vec!["first", "end"]));
        let holds = |on: &str| module.imports[1].holds(|flag| on.contains(flag));
        assert_eq!(["", "A", "AB", "ABC"].map(holds), [false, true, false, true]);
    }
}
