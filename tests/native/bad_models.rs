//! Every mistake in a model is refused with its cause and its place.

use transect::Model;

use crate::support::abc;

/// `▶` marks where the error must point.
#[track_caller]
fn assert_refused(marked: &str, cause: &str) {
    let error = Model::from_text(&marked.replace('▶', "")).unwrap_err();
    assert!(error.message().contains(cause), "`{cause}` is not in: {error}");
    if let Some((before, _)) = marked.split_once('▶') {
        let column = before.rsplit('\n').next().unwrap().chars().count() + 1;
        assert_eq!(error.position(), Some((before.matches('\n').count() + 1, column)), "{error}");
    }
}

#[test]
fn mistakes_in_the_file() {
    assert_refused("name = 'x'", "format = 1");
    assert_refused("format = ▶2\nnovelty = 1", "made by a newer Transect");
    assert_refused("format = 1\n▶unit = 'mm'", "did you mean `units`");
    assert_refused("format = 1\nunits = ▶'inch'", "`in`");
    assert_refused("format = 1\nname = ▶\n", "not valid TOML");
    assert_refused("format = 1\n[materials.A]\ncolor = ▶'red'", "#rrggbb");
    assert_refused("format = 1\n[materials.▶void]", "reserved");
    assert_refused(&abc(""), "at least one region");
    assert_refused(&abc("[define]\na = 'b + 1'\nb = '2 * ▶a'"), "a → b → a");
}

#[test]
fn mistakes_in_a_region() {
    let region = |keys: &str| abc(&format!("[regions.body]\nshape = 'sphere([0, 0, 0], 1)'\n{keys}"));
    assert_refused(&region(""), "needs a `material` or `fractions`");
    assert_refused(&region("material = 'A'\n▶tolerence = {}"), "did you mean `tolerance`");
    assert_refused(&region("fractions = { A = 1, ▶b = 1 }"), "did you mean `B`");
    assert_refused(&region("fractions = { A = 'rest', B = ▶'rest' }"), "only one");
    assert_refused(&region("material = 'A'\ntolerance = { A = ▶{ plus = 0.1 } }"), "both `plus` and `minus`");
    assert_refused(&region("material = 'A'\nmax_void = ▶2"), "from 0 to 1");
    assert_refused(&format!("basis = 'weight'\n{}", region("fractions = { A = 1, ▶void = 1 }")), "no weight");
}

#[test]
fn mistakes_in_an_expression() {
    for (shape, cause) in [
        ("▶shpere([0, 0, 0], 1)", "did you mean `sphere`"),
        ("▶sphere([0, 0, 0])", "takes 2 arguments"),
        ("sphere([0, 0, 0], ▶-1)", "above zero"),
        ("sphere(▶[0, 0], 1)", "3 numbers"),
        ("sphere([0, 0, 0], ▶x)", "cannot depend on x, y or z"),
        ("sphere([0, 0, 0], ▶radius)", "unknown name `radius`"),
        ("x + 1", "must be a shape"),
        ("z <= 10", "region `body` is unbounded"),
        ("not sphere([0, 0, 0], 1)", "region `body` is unbounded"),
        ("hypot(x, y) <= 1", "region `body` is unbounded"),
        ("sphere([0, 0, 0], 1) and x >= 2", "empty"),
    ] {
        assert_refused(&abc(&format!("[regions.body]\nmaterial = 'A'\nshape = \"{shape}\"")), cause);
    }
}

#[test]
fn a_body_cannot_be_cut_at_random() {
    let tables =
        "body = 'difference(r, ▶z < uniform(0, 1))'\nregions.r = { shape = 'sphere([0, 0, 0], 1)', material = 'A' }";
    assert_refused(&abc(tables), "arguments of `pores`");
}

#[test]
fn deep_nesting_is_refused_and_long_sums_are_not() {
    let with = |weight: String| {
        abc(&format!("[regions.body]\nshape = 'sphere([0, 0, 0], 1)'\nfractions = {{ A = '{weight}' }}"))
    };
    for opening in ["(", "-", "abs(", "2^"] {
        assert_refused(&with(opening.repeat(100_000)), "deep");
    }
    assert!(Model::from_text(&with(["x"; 20_000].join(" + "))).is_ok());
}

#[test]
fn what_word_processors_and_chats_add_is_named() {
    for (text, cause) in
        [("format =\u{a0}1", "no-break space"), ("name = “bar”", "curly quote"), ("```toml\nformat = 1\n```", "```")]
    {
        assert!(transect::Model::from_text(text).unwrap_err().message().contains(cause), "{text}");
    }
}

#[test]
fn a_message_carries_no_control_codes() {
    let error = Model::from_text("format = 1\n\"\\u001b[2J\" = 1").unwrap_err();
    assert!(error.message().contains("unknown key") && !format!("{error:#}").contains('\u{1b}'), "{error:?}");
}
