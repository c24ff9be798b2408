//! Writes FBX files, as text and as binary.

use base64::Engine;

#[derive(Clone)]
pub enum Value {
    Whole(i64),
    Real(f64),
    Text(String),
    Bytes(Vec<u8>),
    Wholes(Vec<i32>),
    Longs(Vec<i64>),
    Reals(Vec<f64>),
}

#[derive(Clone)]
pub struct Record(pub &'static str, pub Vec<Value>, pub Vec<Record>);

pub fn text(text: &str) -> Value {
    Value::Text(text.into())
}

pub fn leaf(name: &'static str, value: Value) -> Record {
    Record(name, vec![value], Vec::new())
}

pub fn properties(list: &[(&str, &[f64])]) -> Record {
    let property = |&(name, numbers): &(&str, &[f64])| {
        let head = [name, if numbers.len() == 3 { "Vector" } else { "Number" }, "", "A"].map(text);
        Record("P", head.into_iter().chain(numbers.iter().copied().map(Value::Real)).collect(), Vec::new())
    };
    Record("Properties70", Vec::new(), list.iter().map(property).collect())
}

/// A layer of a mesh, with one list of values.
pub fn layer(name: &'static str, mapping: &str, values: Record) -> Record {
    let how = [leaf("MappingInformationType", text(mapping)), leaf("ReferenceInformationType", text("Direct"))];
    Record(name, vec![Value::Whole(0)], how.into_iter().chain([values]).collect())
}

#[derive(Clone, Default)]
pub struct Fbx {
    pub settings: Vec<(&'static str, &'static [f64])>,
    pub objects: Vec<Record>,
    connections: Vec<Record>,
}

impl Fbx {
    /// Adds an object, and returns its id. Those count from 1; the root is 0.
    pub fn add(&mut self, kind: &'static str, name: &str, class: &str, content: Vec<Record>) -> i64 {
        let id = self.objects.len() as i64 + 1;
        self.objects.push(Record(kind, vec![Value::Whole(id), text(&format!("{kind}::{name}")), text(class)], content));
        id
    }

    /// To an object, or to one of its properties.
    pub fn connect(&mut self, from: i64, to: i64, property: Option<&str>) {
        let values = [text(if property.is_some() { "OP" } else { "OO" }), Value::Whole(from), Value::Whole(to)];
        self.connections.push(Record("C", values.into_iter().chain(property.map(text)).collect(), Vec::new()));
    }

    /// Adds an object that is connected to another.
    pub fn attach(&mut self, to: i64, kind: &'static str, class: &str, content: Vec<Record>) -> i64 {
        let id = self.add(kind, "part", class, content);
        self.connect(id, to, None);
        id
    }

    pub fn extend(&mut self, id: i64, record: Record) {
        self.objects[id as usize - 1].2.push(record);
    }

    fn records(&self) -> [Record; 4] {
        [
            Record("FBXHeaderExtension", Vec::new(), vec![leaf("FBXVersion", Value::Whole(7400))]),
            Record("GlobalSettings", Vec::new(), vec![properties(&self.settings)]),
            Record("Objects", Vec::new(), self.objects.clone()),
            Record("Connections", Vec::new(), self.connections.clone()),
        ]
    }

    pub fn text(&self) -> Vec<u8> {
        format!("; FBX 7.4.0 project file\n{}", self.records().map(|record| record.text()).concat()).into()
    }

    pub fn binary(&self) -> Vec<u8> {
        let mut bytes = [&b"Kaydara FBX Binary  \0\x1a\0"[..], &7400u32.to_le_bytes()].concat();
        self.records().iter().for_each(|record| record.write(&mut bytes));
        bytes.extend([0; 13]);
        bytes
    }
}

impl Record {
    fn text(&self) -> String {
        fn array<T: ToString>(items: &[T]) -> String {
            format!("*{} {{\n a: {}\n}}", items.len(), items.iter().map(T::to_string).collect::<Vec<_>>().join(", "))
        }
        let value = |value: &Value| match value {
            Value::Whole(number) => number.to_string(),
            Value::Real(number) => number.to_string(),
            Value::Text(text) => format!("\"{text}\""),
            Value::Bytes(bytes) => format!(", \"{}\"", base64::engine::general_purpose::STANDARD.encode(bytes)),
            Value::Wholes(items) => array(items),
            Value::Longs(items) => array(items),
            Value::Reals(items) => array(items),
        };
        let inner: String = self.2.iter().map(Self::text).collect();
        let block = if inner.is_empty() && !self.1.is_empty() { inner } else { format!(" {{\n{inner}}}") };
        format!("{}: {}{block}\n", self.0, self.1.iter().map(value).collect::<Vec<_>>().join(", "))
    }

    fn write(&self, bytes: &mut Vec<u8>) {
        let word = |value: usize| (value as u32).to_le_bytes();
        let array =
            |kind: u8, count, data: &[u8]| [&[kind][..], &word(count), &word(0), &word(data.len()), data].concat();
        let value = |value: &Value| match value {
            Value::Whole(number) => [&b"L"[..], &number.to_le_bytes()].concat(),
            Value::Real(number) => [&b"D"[..], &number.to_le_bytes()].concat(),
            Value::Text(text) => {
                let text = text.split_once("::").map_or(text.clone(), |(kind, name)| format!("{name}\0\x01{kind}"));
                [&b"S"[..], &word(text.len()), text.as_bytes()].concat()
            }
            Value::Bytes(data) => [&b"R"[..], &word(data.len()), data].concat(),
            Value::Wholes(items) => array(b'i', items.len(), bytemuck::cast_slice(items)),
            Value::Longs(items) => array(b'l', items.len(), bytemuck::cast_slice(items)),
            Value::Reals(items) => array(b'd', items.len(), bytemuck::cast_slice(items)),
        };
        let (start, values): (_, Vec<u8>) = (bytes.len(), self.1.iter().flat_map(value).collect());
        bytes.extend([0, self.1.len(), values.len()].into_iter().flat_map(word));
        bytes.extend([&[self.0.len() as u8], self.0.as_bytes(), &values].concat());
        self.2.iter().for_each(|record| record.write(bytes));
        bytes.extend(if self.2.is_empty() { &[][..] } else { &[0; 13] });
        let end = word(bytes.len());
        bytes[start..start + 4].copy_from_slice(&end);
    }
}
