//! The examples of the second release's documentation on the embedded language.

use dfq::{Contents, Context, Fp, Object, Operator, Script, Session, Transcript};

use super::Outcome;

#[test]
fn takes_source() {
    let ode = dfq::builtins()
        .find(|builtin| builtin.name == "ode")
        .unwrap();
    assert!(ode.parameters[0].takes_source());
}

#[test]
fn signature() {
    assert!(dfq::builtins().any(|builtin| builtin.signature() == "diff(f, k?)"));
}

#[test]
fn completion_complete() {
    let completion = dfq::Session::default().complete("1 + is_nilp");
    assert_eq!(
        (completion.start, completion.candidates),
        (4, vec!["is_nilpotent".into()])
    );
}

#[test]
fn error_message() {
    let error = "curvatur(D)".parse::<dfq::Object>().unwrap_err();
    assert_eq!(error.message(), "unknown function `curvatur`");
}

#[test]
fn error_hint() {
    let error = "curvatur(D)".parse::<dfq::Object>().unwrap_err();
    assert_eq!(error.hint(), Some("did you mean `curvature`?"));
}

#[test]
fn error_location() {
    let error = "1 + nothing".parse::<dfq::Object>().unwrap_err();
    let place = error.location().unwrap();
    assert_eq!((&place.text[place.range], place.column), ("nothing", 5));
}

#[test]
fn error_is_interruption() {
    let context = dfq::Context::default();
    context.cancel();
    let outcome = dfq::Session::default().run("1", &mut dfq::Transcript::default(), &context);
    assert!(outcome.unwrap_err().is_interruption());
}

#[test]
fn error_pretty() {
    let error = "1 + nothing".parse::<dfq::Object>().unwrap_err();
    assert!(error.pretty(80).contains("^^^^^^^"));
}

#[test]
fn host() -> Outcome {
    struct Printer;
    impl dfq::Host for Printer {
        fn text(&mut self, text: &str) {
            print!("{text}");
        }
    }
    let context = dfq::Context::default();
    let mut session = dfq::Session::default();
    session.run("curvature(D^2 - x mod 5)", &mut Printer, &context)?;
    assert!(
        session
            .run("save(\"work.dfq\")", &mut Printer, &context)
            .is_err()
    );
    Ok(())
}

#[test]
fn host_transcript() -> Outcome {
    let mut transcript = dfq::Transcript::default();
    dfq::Session::default().run("D*x", &mut transcript, &dfq::Context::default())?;
    assert_eq!(transcript.output, "x*D + 1\n");
    Ok(())
}

#[test]
fn builtins() {
    assert!(dfq::builtins().any(|builtin| builtin.name == "curvature"));
}

#[test]
fn lessons() {
    assert!(dfq::lessons()[2].title.contains("p-curvature"));
}

#[test]
fn object() -> Outcome {
    let value: Object = "D*x mod 7".parse()?;
    assert_eq!(value.to_string(), "x*D + 1 mod 7");
    assert_eq!(Operator::<Fp>::try_from(&value)?.order(), Some(1));
    Ok(())
}

#[test]
fn object_new() -> Outcome {
    let list = Object::new(Contents::List(vec![1.into(), "x".parse()?]))?;
    assert_eq!(list.to_string(), "[1, x]");
    Ok(())
}

#[test]
fn object_contents() -> Outcome {
    assert!(matches!(
        "1 < 2".parse::<Object>()?.contents(),
        Some(Contents::Bool(true))
    ));
    assert!("x".parse::<Object>()?.contents().is_none());
    Ok(())
}

#[test]
fn object_type_name() -> Outcome {
    assert_eq!("1/x".parse::<dfq::Object>()?.type_name(), "fraction");
    Ok(())
}

#[test]
fn object_modulus() -> Outcome {
    assert_eq!("x mod 7".parse::<dfq::Object>()?.modulus(), Some(7));
    Ok(())
}

#[test]
fn object_variable() -> Outcome {
    assert_eq!("t*D".parse::<dfq::Object>()?.variable(), Some("t"));
    Ok(())
}

#[test]
fn object_bytes() -> Outcome {
    assert!("(x + 1)^1000".parse::<dfq::Object>()?.bytes() > 8000);
    Ok(())
}

#[test]
fn object_pretty() -> Outcome {
    assert!(
        "(x + 1)^1000"
            .parse::<dfq::Object>()?
            .pretty(80)
            .contains("Shortened")
    );
    Ok(())
}

#[test]
fn object_brief() -> Outcome {
    assert_eq!(
        "(x + 1)^99".parse::<dfq::Object>()?.brief(40),
        "<polynomial, degree 99>"
    );
    Ok(())
}

#[test]
fn object_typeset() -> Outcome {
    let shown = "x^2".parse::<dfq::Object>()?.typeset();
    assert_eq!(shown, dfq::Typeset::Formula("x^{2}".into()));
    Ok(())
}

#[test]
fn object_is_sweep() -> Outcome {
    assert!("sweep(D - 1, 2..10)".parse::<dfq::Object>()?.is_sweep());
    Ok(())
}

#[test]
fn object_svg() -> Outcome {
    let plot = "sweep(D - 1, 2..10)".parse::<dfq::Object>()?.svg();
    assert!(plot.unwrap().contains("<svg"));
    Ok(())
}

#[test]
fn object_is() -> Outcome {
    let value: dfq::Object = "x + 1".parse()?;
    assert!(value.is(&value.clone()) && !value.is(&"x + 1".parse()?));
    Ok(())
}

#[test]
fn script_parse() {
    let error = dfq::Script::parse("mine", "1 +* 2", &dfq::Context::default()).unwrap_err();
    assert_eq!(error.location().unwrap().name, "mine");
}

#[test]
fn script_parse_on() {
    let deep = "(".repeat(500) + "1" + &")".repeat(500);
    assert!(dfq::Script::parse_on("deep", &deep, 1 << 20, &dfq::Context::default()).is_err());
}

#[test]
fn script_is_unfinished() {
    assert!(dfq::Script::is_unfinished("[1, 2,") && !dfq::Script::is_unfinished("[1, 2]"));
}

#[test]
fn script_statements() -> Outcome {
    let script = dfq::Script::parse("two", "a := 1; a + 1", &dfq::Context::default())?;
    assert_eq!(script.statements().count(), 2);
    Ok(())
}

#[test]
fn script_text() -> Outcome {
    let script = dfq::Script::parse("two", "a := 1\na + 1", &dfq::Context::default())?;
    assert_eq!(script.statements().last().unwrap().text(), "a + 1");
    Ok(())
}

#[test]
fn script_is_narration() -> Outcome {
    let script = dfq::Script::parse("prose", "print(\"Take an operator.\")", &Default::default())?;
    assert!(script.statements().all(dfq::Statement::is_narration));
    Ok(())
}

#[test]
fn session_run() -> Outcome {
    let mut host = Transcript::default();
    let script = "L := theta^2 - 2\n[solution_dim(L mod p) for p in [5, 7]]";
    Session::default().run(script, &mut host, &Context::default())?;
    assert_eq!(host.output, "[0, 2]\n");
    Ok(())
}

#[test]
fn session_step() -> Outcome {
    let context = Context::default();
    let script = Script::parse("two", "a := 1; b := 2", &context)?;
    let mut session = Session::default();
    session.step(
        script.statements().next().unwrap(),
        &mut Transcript::default(),
        &context,
    )?;
    assert!(session.value("a").is_some() && session.value("b").is_none());
    Ok(())
}

#[test]
fn session_evaluate() -> Outcome {
    let context = Context::default();
    let formula = Script::parse("formula", "is_nilpotent(L mod 7)", &context)?;
    let arguments = [("L", "theta^2 - 2".parse()?)];
    let mut host = Transcript::default();
    let verdict = Session::default().evaluate(&formula, &arguments, &mut host, &context)?;
    assert_eq!(verdict.to_string(), "true");
    Ok(())
}

#[test]
fn session_value() {
    assert!(dfq::Session::default().value("L").is_none());
}

#[test]
fn session_values() -> Outcome {
    let mut session = dfq::Session::default();
    session.set("L", "D - 1".parse()?)?;
    assert_eq!(session.values().next().unwrap().0, "L");
    Ok(())
}

#[test]
fn session_set() -> Outcome {
    let mut session = dfq::Session::default();
    session.set("p", 101.into())?;
    assert!(session.set("D", 1.into()).is_err() && session.set("no name", 1.into()).is_err());
    Ok(())
}

#[test]
fn session_unset() -> Outcome {
    let mut session = dfq::Session::default();
    session.set("p", 101.into())?;
    session.unset("p");
    assert!(session.value("p").is_none());
    Ok(())
}

#[test]
fn session_save() -> Outcome {
    let text = dfq::Session::default().save(&dfq::Context::default())?;
    assert!(text.starts_with("# dfq save format"));
    Ok(())
}

#[test]
fn session_load() -> Outcome {
    let context = Context::default();
    let mut first = Session::default();
    first.set("L", "x*D - 1 mod 7".parse()?)?;
    let mut second = Session::default();
    second.load(&first.save(&context)?, &mut Transcript::default(), &context)?;
    assert_eq!(second.value("L").unwrap().to_string(), "x*D + 6 mod 7");
    Ok(())
}

#[test]
fn default_memory_budget() -> Outcome {
    let context = dfq::Context::with_max_memory(dfq::default_memory_budget());
    dfq::Session::default().run("(x + 1)^100", &mut dfq::Transcript::default(), &context)?;
    Ok(())
}

#[test]
fn replace_file() -> Outcome {
    let path = std::env::temp_dir().join(format!("dfq-example-{}.txt", std::process::id()));
    dfq::replace_file(&path, &mut |out| out.write_all(b"whole"))?;
    assert!(dfq::replace_file(&path, &mut |_| Err(std::io::Error::other("failed"))).is_err());
    assert_eq!(std::fs::read(&path)?, b"whole");
    std::fs::remove_file(&path)?;
    Ok(())
}
