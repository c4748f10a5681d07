//! Putting a command line as xz and zstd take it into a form that clap can read.

use std::ffi::OsString;
use std::path::Path;

use clap::{Command, CommandFactory};

use super::Cli;

/// The arguments, with the options that the program's name implies, and each level as one digit.
pub fn normalise(mut arguments: Vec<OsString>) -> Vec<OsString> {
    let program = arguments.first().and_then(|it| Path::new(it).file_stem());
    match program.and_then(|name| name.to_str()) {
        Some("unsynz") => arguments.insert(1, "-d".into()),
        Some("synzcat") => arguments.insert(1, "-dc".into()),
        _ => {}
    }
    // Building the command takes longer than looking.
    let has_digit = |it: &str| it.starts_with('-') && it.contains(|it: char| it.is_ascii_digit());
    if (arguments.iter().filter_map(|it| it.to_str())).any(has_digit) {
        shorten_levels(&Cli::command(), &mut arguments[1..]);
    }
    arguments
}

/// clap would read `-19` as `-1 -9`, and `-11` as `-1`.
fn shorten_levels(top: &Command, arguments: &mut [OsString]) {
    let named = arguments.first().and_then(|it| top.find_subcommand(it));
    let command = named.unwrap_or(top);
    if !(command.get_arguments()).any(|it| it.get_short() == Some('9')) {
        return;
    }
    let with_value = || (command.get_arguments()).filter(|it| it.get_action().takes_values());
    let mut arguments = arguments.iter_mut().take_while(|it| *it != "--");
    while let Some(argument) = arguments.next() {
        let text = argument.to_str().unwrap_or_default();
        let mut value_follows = false;
        if let Some(long) = text.strip_prefix("--") {
            value_follows = with_value().any(|it| it.get_long() == Some(long));
        } else if text.starts_with('-') {
            let takes_value = |letter| with_value().any(|it| it.get_short() == Some(letter));
            let (flags, option) = text.split_at(text.find(takes_value).unwrap_or(text.len()));
            value_follows = option.len() == 1;
            *argument = (with_nearest_levels(flags) + option).into();
        }
        if value_follows {
            arguments.next();
        }
    }
}

/// Replaces each number by the nearest from 1 to 9.
fn with_nearest_levels(mut flags: &str) -> String {
    let mut result = String::new();
    while let Some(start) = flags.find(|it: char| it.is_ascii_digit()) {
        let digits = flags[start..].bytes().take_while(u8::is_ascii_digit);
        let end = start + digits.count();
        let level = flags[start..end].parse().unwrap_or(u8::MAX).clamp(1, 9);
        result += &flags[..start];
        result.push(char::from(b'0' + level));
        flags = &flags[end..];
    }
    result + flags
}

#[cfg(test)]
mod tests {
    use super::*;

    fn normalised(line: &str) -> String {
        let arguments = normalise(line.split(' ').map(Into::into).collect());
        arguments.join(" ".as_ref()).into_string().unwrap()
    }

    #[test]
    fn a_number_among_flags_is_one_level() {
        for (line, expected) in [
            ("synz -11 -10 -0 -05 -1000", "synz -9 -9 -1 -5 -9"),
            ("synz compress -k22c -12T12", "synz compress -k9c -9T12"),
            ("synz compare a -19", "synz compare a -9"),
            ("/bin/unsynz a", "/bin/unsynz -d a"),
        ] {
            assert_eq!(normalised(line), expected);
        }
    }

    #[test]
    fn values_and_files_keep_their_digits() {
        for line in [
            "synz -T10 -oa19 -S -19 --suffix -20 --order=12 a-11 - -- -11",
            "synz query --count -11",
            "synz lambda repeat -11",
        ] {
            assert_eq!(normalised(line), line);
        }
    }
}
