//! The REPL as the web page's worker calls it. Each answer is JSON, whose types are in `page/messages.ts`.
//! It holds no rule about units. Offsets count UTF-16 code units, as JavaScript's strings do.

use std::time::{Duration, UNIX_EPOCH};

use serde_json::{Value, json};
use unitcalc::{Assigned, Calculator, Error, Listed, Repl, Response, Shown};
use wasm_bindgen::prelude::wasm_bindgen;

#[wasm_bindgen]
extern "C" {
    #[wasm_bindgen(js_namespace = Date, js_name = now)]
    fn milliseconds_since_1970() -> f64;
}

#[wasm_bindgen]
pub struct WebRepl(Repl);

#[wasm_bindgen]
impl WebRepl {
    /// Makes a REPL in the time zone `zone`. If that name is unknown, the zone is the fixed `offset`, such as `+01:00`.
    #[wasm_bindgen(constructor)]
    pub fn new(zone: &str, offset: &str) -> Result<Self, String> {
        let mut calculator = Calculator::new();
        calculator.set_clock(|| UNIX_EPOCH + Duration::from_millis(milliseconds_since_1970() as u64));
        if calculator.set_time_zone(zone).is_err() {
            calculator.set_time_zone(offset).map_err(|error| error.to_string())?;
        }
        Ok(Self(Repl::new(calculator)))
    }

    pub fn enter(&mut self, line: &str) -> String {
        outcome(self.0.enter(line))
    }

    pub fn load(&mut self, script: &str) -> String {
        outcome(self.0.load(script))
    }

    pub fn list(&self, words: &str) -> String {
        outcome(self.0.list(words).map(Response::List))
    }

    pub fn save(&self) -> String {
        json!(self.0.save()).to_string()
    }

    pub fn preview(&mut self, line: &str) -> String {
        json!(self.0.preview(line)).to_string()
    }

    pub fn complete(&self, before: &str) -> String {
        let (start, names) = self.0.completions(before);
        json!({ "start": utf16_offset(before, start), "names": names }).to_string()
    }
}

fn utf16_offset(text: &str, byte_offset: usize) -> usize {
    text[..text.floor_char_boundary(byte_offset)].encode_utf16().count()
}

fn outcome(outcome: Result<Response, Error>) -> String {
    match outcome {
        Ok(found) => response(found).to_string(),
        Err(error) => failure(&error).to_string(),
    }
}

fn response(response: Response) -> Value {
    match response {
        Response::Calculated { results, assigned, notes, explanation, standalone, .. } => json!({
            "kind": "calculated",
            "results": results.into_iter().map(result).collect::<Value>(),
            "assigned": assigned.into_iter().map(variable).collect::<Value>(),
            "notes": notes,
            "explanation": explanation,
            "standalone": standalone,
        }),
        Response::Help(text) => json!({ "kind": "help", "text": text }),
        Response::Page(text) => json!({ "kind": "page", "text": text }),
        Response::List(rows) => json!({ "kind": "list", "rows": rows.into_iter().map(row).collect::<Value>() }),
        Response::Set => json!({ "kind": "set" }),
        Response::Cleared => json!({ "kind": "cleared" }),
        Response::Save(file) => json!({ "kind": "save", "file": file }),
        Response::Load(_) => json!({ "kind": "load" }),
        Response::Quit => {
            json!({ "kind": "remark", "text": "Close the tab to leave. Your variables stay in this browser." })
        }
        _ => json!({ "kind": "remark", "text": "This page does not have that command." }),
    }
}

fn result(shown: Shown) -> Value {
    json!({ "text": shown.text, "aside": shown.aside, "svg": shown.svg })
}

fn variable(assigned: Assigned) -> Value {
    json!({ "name": assigned.name, "value": assigned.value, "oldValue": assigned.old_value })
}

fn row(listed: Listed) -> Value {
    json!({ "names": listed.names, "value": listed.value, "kind": listed.kind, "description": listed.description })
}

fn failure(error: &Error) -> Value {
    let input = error.input().unwrap_or_default();
    let mut places = error.labelled_spans();
    // The place of the error gets an underline of its own, unless a label already points into it.
    if let Some(place) = error.span()
        && !places.iter().any(|(labelled, _)| place.contains(&labelled.start))
    {
        places.push((place, ""));
    }
    places.sort_by_key(|(place, _)| place.start);
    let marks = places.into_iter().map(|(place, label)| {
        json!({ "start": utf16_offset(input, place.start), "end": utf16_offset(input, place.end), "label": label })
    });
    json!({
        "kind": "error",
        "message": error.to_string(),
        "input": input,
        "marks": marks.collect::<Value>(),
        "help": error.help(),
    })
}
