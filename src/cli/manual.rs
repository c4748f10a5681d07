//! `synz completions` and `synz man`, both made from the definition of the arguments.

use std::io::{self, Write};

use clap::{Args, Command, CommandFactory};
use clap_complete::Shell;
use clap_mangen::Man;

use super::Cli;
use super::failure::Outcome;

pub const EXAMPLES: &str = "\
Examples:
  synz prog.pas                        write prog.pas.synz, and keep prog.pas
  synz -d prog.pas.synz                write prog.pas
  synz -9 -r --rm logs                 compress each file in a folder, and remove it
  synz --grammar my.lalrpop data.my    use a grammar of your own
  synz --tar -o src.tar.synz src       pack a tree, with like files side by side
  tar -I synz -xf src.tar.synz         extract it
  synz -dc --member a.c src.tar.synz   read one file of it
  synz -dc feed.xml.synz | less        decompress to a pipe
  synz -dcf logs/* | grep error        search archives and plain files alike

Started through a link named unsynz, it is synz -d, and as synzcat it is synz -dc.
The exit status is 0 for success, 1 for failure and 2 for wrong usage.";

#[derive(Args)]
pub struct Completions {
    /// The shell that will read the script
    shell: Shell,
}

pub fn completions(arguments: &Completions) -> Outcome {
    // The generator panics if a write fails, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut Cli::command(), "synz", &mut script);
    Ok(io::stdout().write_all(&script)?)
}

/// One page for all the commands, so that there is one file to install.
pub fn page() -> Outcome {
    let mut top = Cli::command().disable_help_subcommand(true);
    top.build();
    let (man, mut page) = (Man::new(top.clone()).title("SYNZ"), Vec::new());
    man.render_title(&mut page)?;
    man.render_name_section(&mut page)?;
    writeln!(
        page,
        ".SH SYNOPSIS\n\\fBsynz\\fR [OPTIONS] [FILE...]\n.br\n\\fBsynz\\fR COMMAND ..."
    )?;
    man.render_options_section(&mut page)?;
    writeln!(page, ".SH COMMANDS")?;
    let mut pending: Vec<_> = top.get_subcommands().collect();
    pending.reverse();
    while let Some(command) = pending.pop() {
        let first = pending.len();
        pending.extend(command.get_subcommands());
        pending[first..].reverse();
        if !command.has_subcommands() {
            describe(command, &mut page)?;
        }
    }
    let examples = EXAMPLES
        .trim_start_matches("Examples:\n")
        .replace('-', "\\-");
    writeln!(page, ".SH EXAMPLES\n.nf\n{examples}\n.fi")?;
    Ok(io::stdout().write_all(&page)?)
}

fn describe(command: &Command, page: &mut Vec<u8>) -> io::Result<()> {
    let name = command.get_bin_name().unwrap_or_default();
    writeln!(
        page,
        ".SS {name}\n{}.",
        command.get_about().unwrap_or_default()
    )?;
    // These two have the options of the bare command.
    if command.get_name().ends_with("compress") {
        return Ok(());
    }
    let mut options = Vec::new();
    Man::new(command.clone()).render_options_section(&mut options)?;
    let options = String::from_utf8_lossy(&options);
    let mut lines = options.lines().filter(|line| !line.starts_with(".SH"));
    lines.try_for_each(|line| writeln!(page, "{line}"))
}
