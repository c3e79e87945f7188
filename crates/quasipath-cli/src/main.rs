//! The `quasipath` command.

mod analysis;
mod args;
mod csv;
mod failure;
mod html;
mod output;
mod paths;
mod points;
mod progress;
mod quantile;
mod reproduce;
mod table;
mod verify;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};
use quasipath::Example;

use crate::analysis::analyse;
use crate::args::{Cli, Command};
use crate::failure::Failure;
use crate::output::{note, print};
use crate::table::Grid;

fn main() -> ExitCode {
    match dispatch(Cli::parse().command) {
        Ok(()) | Err(Failure::ClosedPipe) => ExitCode::SUCCESS,
        Err(Failure::Input(message)) => {
            note("error", &message);
            ExitCode::from(2)
        }
        Err(Failure::Other(message)) => {
            note("error", &message);
            ExitCode::FAILURE
        }
    }
}

fn dispatch(command: Command) -> Result<(), Failure> {
    match command {
        Command::Run(args) => analyse(&args.study, args.checkpoint.as_deref(), |it| it.run()),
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
