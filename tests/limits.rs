//! Large input works, and input past a limit is refused by name. These run on a test thread's small stack.

use unitcalc::{Calculator, ErrorKind};

fn result(text: &str) -> String {
    Calculator::new().eval(text).unwrap().pop().unwrap().to_string()
}

fn nested(open: &str, inner: &str, close: &str, levels: usize) -> String {
    format!("{}{inner}{}", open.repeat(levels), close.repeat(levels))
}

/// Functions `f1` to `f{last}`, each with `body`, in which `F` is the one before.
fn tower(first: &str, body: &str, last: usize) -> String {
    let definitions: String =
        (1..=last).map(|n| format!("f{n}(x) = {};", body.replace('F', &format!("f{}", n - 1)))).collect();
    format!("f0(x) = {first}; {definitions} f{last}(1)")
}

#[test]
fn deep_input_works() {
    assert_eq!(result(&nested("(", "1 m", ")", 200)), "1 m");
    assert_eq!(result(&nested("abs(-", "1 m", ")", 200)), "1 m");
    assert_eq!(result(&nested("1^", "1", "", 200)), "1");
    assert_eq!(result(&tower("x", &nested("(", "F(x) + 1", ")", 50), 150)), "151");
}

#[test]
fn long_input_works() {
    assert_eq!(result(&["1 m"; 50_000].join("+")), "50000 m");
    assert_eq!(result(&format!("2 * ({}) -> km", ["3 m - 1 m"; 20_000].join(" + "))), "80 km");
    assert_eq!(result(&format!("sum([{},])", ["1 ± 0.1"; 40_000].join(","))), "40000 ± 20");
    assert_eq!(result(&["1 ± 0.1"; 10_000].join(" + ")), "10000 ± 10");
    assert_eq!(result(&format!("0.{}", "3".repeat(100_000))), "0.333333333333333");
    // Its first terms cost far more than the rest.
    assert_eq!(result("round(sum(1 / linspace(1, 200000, 200000)), 0.001)"), "12.783");
    assert_eq!(result("x = linspace(1, 2, 10000) ± 0.1; sum(x / sum(x))"), "1");
}

#[test]
fn long_input_full_of_doubtful_places_works() {
    assert_eq!(result(&(["1-1/2 in"; 10_000].join(" + ") + " -> in")), "15000 in");
    assert_eq!(result(&(["5 Kg"; 10_000].join(" + ") + " -> t")), "50 t");
    let error = Calculator::new().eval(&(["1 lb / 2 oz / 3 g"; 5_000].join(" * ") + " -> s")).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Dimension);
}

#[test]
fn a_fault_in_a_long_line_is_placed() {
    let half = ["1 m"; 40_000].join(" + ");
    let error = Calculator::new().eval(&format!("{half} + $ + {half}")).unwrap_err();
    assert_eq!(error.span(), Some(half.len() + 3..half.len() + 4));
}

#[test]
fn a_fault_deep_inside_is_found_without_backtracking() {
    let error = Calculator::new().eval(&nested("sqrt(1 % [-(2.(", "$", "))])", 45)).unwrap_err();
    assert_eq!(error.kind(), ErrorKind::Syntax);
}

#[test]
fn each_limit_is_named() {
    let cases = [
        (nested("(", "1", ")", 100_000), "200 levels"),
        (nested("1^", "1", "", 10_000), "200 levels"),
        (" ".repeat(21 << 20), "20 MiB"),
        (format!("[{}]", "1,".repeat(2_000_001)), "2000000 elements"),
        ("linspace(0, 1, 2000001)".to_owned(), "2000000 elements"),
        ("1e1000001".to_owned(), "exponent of ±1000000"),
        ("exp(-1e7)".to_owned(), "exponent of ±1000000"),
        ("1 m^10001".to_owned(), "10000"),
        (tower("x", "F(x)", 300), "call depth of 200"),
        (tower("x", "F(x) + F(x)", 40), "5000000 steps"),
        ("binomial(200000, linspace(1, 100000, 100000))".to_owned(), "300000000 steps"),
        ("factorial(linspace(1, 30000, 30000))".to_owned(), "300000000 steps"),
        ("solve(solve(solve(z^3 + z == y, z)^3 + y == x, y)^3 + x == 5, x)".to_owned(), "300000000 steps"),
        ("f(n) = if(n < 2, sum(linspace(0, 1, 1e5)), f(n - 1) + f(n - 2)); f(60)".to_owned(), "15000000 steps"),
    ];
    for (text, limit) in cases {
        let error = Calculator::new().eval(&text).unwrap_err();
        assert!(error.kind() == ErrorKind::Limit && error.to_string().contains(limit), "{limit}: {error}");
    }
}

#[test]
fn what_is_foreseen_to_fit_is_calculated() {
    assert_eq!(result("solve(solve(y^3 + y == x, y)^3 + x == 3, x)"), "2");
    assert_eq!(result("sum(1 / factorial(linspace(0, 3000, 3001))[0:30])"), "2.71828182845905");
    assert_eq!(result("sum(binomial(2000, linspace(0, 2000, 2001))) == 2^2000"), "true");
    assert_eq!(result("f(n) = if(n < 2, n, f(n - 1) + f(n - 2)); f(20)"), "6765");
}
