//! The `quasipath` command.

mod analysis;
mod args;
mod failure;
mod numbers;
mod output;
mod paths;
mod points;
mod progress;
mod quantile;
mod reproduce;
mod verify;

use std::process::ExitCode;

use clap::error::{ContextKind, ContextValue};
use clap::{CommandFactory, Parser};
use quasipath::{Example, key_path};
use quasipath_report::Grid;

use crate::analysis::analyse;
use crate::args::{Cli, Command};
use crate::failure::Failure;
use crate::output::{note, print};

fn main() -> ExitCode {
    let (status, message) = match dispatch(parse().command) {
        Ok(()) | Err(Failure::ClosedPipe) => return ExitCode::SUCCESS,
        Err(Failure::Input(message)) => (2, message),
        Err(Failure::Other(message)) => (1, message),
        Err(Failure::Output(cause)) => (1, format!("standard output cannot be written: {cause}")),
    };
    note("error", &message);
    ExitCode::from(status)
}

/// A key of the study that is given as a flag gets a tip on `--set`.
fn parse() -> Cli {
    Cli::try_parse().unwrap_or_else(|mut error| {
        let command = std::env::args_os().nth(1).unwrap_or_default();
        let takes_set = (Cli::command().find_subcommand(command))
            .is_some_and(|command| command.get_arguments().any(|flag| flag.get_id() == "set"));
        if let Some(ContextValue::String(flag)) = error.get(ContextKind::InvalidArg)
            && let Some(path) = flag.strip_prefix("--").and_then(key_path).filter(|_| takes_set)
        {
            let tip = format!("that is a key of the study: use '--set {path}=VALUE'");
            error.remove(ContextKind::SuggestedArg);
            error.insert(ContextKind::Suggested, ContextValue::StyledStrs(vec![tip.into()]));
        }
        error.exit()
    })
}

fn dispatch(command: Command) -> Result<(), Failure> {
    match command {
        Command::Run(args) => analyse(&args.study, args.checkpoint.as_deref(), |it| it.run()),
        Command::Reference(args) => {
            if args.checkpoint.is_some() {
                note("warning", "--checkpoint is ignored: reference has no work to save");
            }
            analyse(&args.study, None, |it| it.reference())
        }
        Command::Converge(args) => {
            analyse(&args.study, args.checkpoint.as_deref(), |it| it.converge())
        }
        Command::Explain(args) => analyse(&args, None, |it| it.explain()),
        Command::Fit(args) => analyse(&args, None, |it| it.fit()),
        Command::Paths(args) => paths::write(&args),
        Command::Verify(args) => verify::verify(&args),
        Command::Reproduce(args) => reproduce::reproduce(&args),
        Command::Points(args) => points::write(&args),
        Command::Quantile(args) => quantile::write(&args),
        Command::Example { name: Some(name) } => print(Example::find(&name)?.text()),
        Command::Example { name: None } => {
            let mut grid = Grid::without_heading("<<");
            for example in Example::ALL {
                grid.row([example.name(), example.summary()]);
            }
            print(&grid.to_string())
        }
        Command::Completions { shell } => {
            // The generator panics on a closed pipe, so it writes to memory.
            let mut script = Vec::new();
            clap_complete::generate(shell, &mut Cli::command(), "quasipath", &mut script);
            print(&String::from_utf8_lossy(&script))
        }
    }
}
