use super::help;
use crate::{Calculator, Repl, Response};

fn new_repl() -> Repl {
    Repl::new(Calculator::new())
}

/// Enters each line, and returns the results of the last one.
fn results(repl: &mut Repl, lines: &[&str]) -> String {
    let mut last = None;
    for line in lines {
        last = Some(repl.enter(line).unwrap_or_else(|error| panic!("{line}: {error}")));
    }
    let Some(Response::Calculated { results, .. }) = last else { panic!("{last:?}") };
    results.iter().map(|result| result.text.as_str()).collect::<Vec<_>>().join("; ")
}

#[test]
fn every_example_of_the_help_works_and_fits_a_narrow_terminal() {
    for (topics, page) in help::pages() {
        let mut repl = new_repl();
        let examples: Vec<&str> = page.lines().filter(|line| line.starts_with("> ")).collect();
        assert!(!examples.is_empty(), "{topics}");
        for example in examples {
            assert!(repl.enter(example).is_ok(), "{example}");
        }
        for line in page.lines().filter(|line| line.starts_with(['>', ' '])) {
            assert!(line.chars().count() < 60, "{line}");
        }
    }
}

#[test]
fn help_names_each_topic_and_each_setting() {
    let overview = help::help_page("").unwrap();
    assert!(help::topics().count() > 10 && help::topics().all(|topic| overview.contains(topic)));
    let settings = help::help_page("set").unwrap();
    assert!(super::settings::SETTING_NAMES.iter().all(|name| settings.contains(&format!("  {name} "))));
    assert!(matches!(new_repl().enter("help psi"), Ok(Response::Page(page)) if page.contains("pressure")));
}

#[test]
fn a_pasted_example_runs_without_its_prompts_and_its_output() {
    assert_eq!(results(&mut new_repl(), &["> 1 ft -> in"]), "12 in");
    assert_eq!(results(&mut new_repl(), &["> x = 2 m; x\n2 m\n> sum([1,\n2]) * x\n6 m"]), "2 m; 6 m");
}

#[test]
fn an_option_is_set_as_a_note_writes_it() {
    for setting in ["set digits 3", "set --digits=3", "--digits 3"] {
        assert_eq!(results(&mut new_repl(), &[setting, "2/3"]), "0.667");
    }
    assert_eq!(results(&mut new_repl(), &["--decimal-comma", "1,5 * 2"]), "3");
    assert_eq!(results(&mut new_repl(), &["x = 2", "--x"]), "2");
    assert!(new_repl().enter("set digit 3").unwrap_err().to_string().contains("did you mean `digits`"));
}

#[test]
fn monte_carlo_applies_to_the_variables_from_before() {
    let mut repl = new_repl();
    let first_order = results(&mut repl, &["x = 1 ± 1", "y = x^2", "y"]);
    let set_later = results(&mut repl, &["set monte-carlo 2000", "y"]);
    assert_ne!(set_later, first_order);
    assert!(set_later.contains("± 2.") && first_order.contains("± 2.0"), "{set_later}");
    assert_eq!(results(&mut repl, &["set monte-carlo off", "y"]), first_order);
}

#[test]
fn a_setting_that_the_variables_cannot_take_changes_nothing() {
    let mut repl = new_repl();
    let before = results(&mut repl, &["x = 1 ± 1", "y = sqrt(x)", "y"]);
    assert!(repl.enter("set monte-carlo 1000").unwrap_err().help().join("").contains("not changed"));
    assert_eq!(results(&mut repl, &["y"]), before);
    assert_eq!(results(&mut repl, &["sqrt(x)"]), before);
}

#[test]
fn substances_and_topics_are_completed() {
    let repl = new_repl();
    assert_eq!(repl.completions("5 mg/dL creatini"), (8, vec!["creatinine".to_owned()]));
    assert_eq!(repl.completions("1 mM sodium chlori"), (5, vec!["sodium chloride".to_owned()]));
    assert_eq!(repl.completions("set monte-"), (4, vec!["monte-carlo".to_owned()]));
    assert!(repl.completions("help conv").1.contains(&"convert".to_owned()));
}

#[test]
fn a_saved_session_keeps_the_time_at_which_a_line_ran() {
    let at = |seconds| {
        let mut calculator = Calculator::new();
        calculator.set_clock(move || std::time::UNIX_EPOCH + std::time::Duration::from_secs(seconds));
        calculator.set_time_zone("Europe/Paris").unwrap();
        Repl::new(calculator)
    };
    let mut earlier = at(1_700_000_000);
    let values = results(&mut earlier, &["start = now + 1 h; day = today", "start; day"]);
    let mut later = at(1_800_000_000);
    later.load(&earlier.save()).unwrap();
    assert_eq!(results(&mut later, &["start; day"]), values);
}

#[test]
fn a_line_comes_with_the_statements_that_it_needs() {
    let mut repl = new_repl();
    results(
        &mut repl,
        &["unit scoop = 15 g", "secret = 1", "a = 5", "a = 1", "a = a + 1", "b = a * 3", "7", "b * 1 scoop"],
    );
    repl.enter("del secret").unwrap();
    let Ok(Response::Calculated { standalone, .. }) = repl.enter("-> g") else { panic!() };
    assert_eq!(standalone, "unit scoop = 15 g\na = 1\na = a + 1\nb = a * 3\nb * 1 scoop\nans -> g");
    assert_eq!(results(&mut new_repl(), &[&standalone]), "6 scoop; 90 g");
}

#[test]
fn a_session_that_is_loaded_and_saved_again_keeps_only_its_last_result() {
    let mut first = new_repl();
    results(&mut first, &["x = 2", "x * 3"]);
    let mut second = new_repl();
    second.load(&first.save()).unwrap();
    assert_eq!(second.save(), first.save());
    results(&mut second, &["x * 4"]);
    assert!(!second.save().contains("x * 3"));
}

#[test]
fn an_assignment_comes_with_its_value_and_the_one_that_it_replaces() {
    let mut repl = new_repl();
    repl.enter("a = 1 M; b = 2").unwrap();
    let Ok(Response::Calculated { assigned, .. }) = repl.enter("a = 1 mM / 3; b = 2; 7") else { panic!() };
    let found: Vec<_> = assigned.iter().map(|set| (&*set.name, &*set.value, set.old_value.as_deref())).collect();
    assert_eq!(found, [("a", "0.333333 mM", Some("1 M")), ("b", "2", None)]);
}

#[test]
fn commas_in_numbers_are_read_as_on_the_command_line() {
    assert_eq!(results(&mut new_repl(), &["1,234,567 g -> kg"]), "1234.567 kg");
    assert!(new_repl().enter("16,000 g").unwrap_err().help().join("").contains("--decimal-comma"));
}
