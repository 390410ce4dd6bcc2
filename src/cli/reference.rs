//! The manual's page of all flags, written from the command's own definitions.

use clap::{Arg, Command};

pub(super) fn markdown(command: &Command) -> String {
    let mut page = String::from("# Flags\n\n`motohex flags` writes this page.\n\n## Every command\n\n");
    page += &table(command);
    for command in command.get_subcommands() {
        let about = command.get_about().map_or(String::new(), ToString::to_string);
        page += &format!("\n## `{}`\n\n{about}.\n", command.get_name());
        if command.get_arguments().next().is_some() {
            page += &format!("\n{}", table(command));
        }
    }
    page
}

fn table(command: &Command) -> String {
    let rows = command.get_arguments().filter(|argument| !argument.is_hide_set()).map(|argument| {
        let [usage, meaning] = [usage(argument), meaning(argument)].map(|text| text.replace('|', "\\|"));
        format!("| `{usage}` | {meaning} |\n")
    });
    format!("| Flag | Meaning |\n|---|---|\n{}", String::from_iter(rows))
}

fn usage(argument: &Arg) -> String {
    let short = argument.get_short().map(|short| format!("-{short},"));
    let long = argument.get_long().map(|long| format!("--{long}"));
    let choices = Vec::from_iter(argument.get_possible_values().iter().map(|value| value.get_name().to_owned()));
    let value = argument.get_action().takes_values().then(|| match argument.get_value_names() {
        _ if !choices.is_empty() => choices.join("|"),
        Some([name, ..]) => name.to_string(),
        _ => argument.get_id().as_str().to_uppercase(),
    });
    Vec::from_iter([short, long, value].into_iter().flatten()).join(" ")
}

fn meaning(argument: &Arg) -> String {
    let help = argument.get_help().map_or(String::new(), ToString::to_string);
    match argument.get_default_values() {
        [default, ..] => format!("{help} [default: {}]", default.to_string_lossy()),
        [] => help,
    }
}
