//! The commands and their flags. The comments are the text of `--help`.

use std::path::PathBuf;

use clap::{Args, Parser, Subcommand};
use clap_complete::Shell;
use quasipath::quantiles::Family;
use quasipath::{PointSetKind, Randomization};
use quasipath::{parse_count, parse_number};

const MAX_THREADS: u64 = 1024;

/// Option pricing by randomised quasi-Monte Carlo, with true error bars
#[derive(Parser)]
#[command(
    name = "quasipath",
    version,
    args_override_self = true,
    after_help = "Start with: quasipath run --example vg-asian"
)]
pub(crate) struct Cli {
    #[command(subcommand)]
    pub(crate) command: Command,
}

#[derive(Subcommand)]
pub(crate) enum Command {
    /// Price the option by each method, and report variance reduction
    Run(RunArgs),
    /// Price the option with no simulation, and bound the error
    Reference(RunArgs),
    /// List the built-in studies, or print one to start from
    Example {
        /// The study to print
        name: Option<String>,
    },
    /// Show the error against the number of points, with the fitted rate
    Converge(RunArgs),
    /// Show what each coordinate drives, and the effective dimension
    Explain(StudyArgs),
    /// Test a square-root scheme's terminal law against the exact one
    Fit(StudyArgs),
    /// Write paths as .csv or .npy
    Paths(PathsArgs),
    /// Run a saved result's study again and compare; exit 1 if it differs
    Verify(VerifyArgs),
    /// Recompute a paper's tables beside the published figures
    Reproduce(ReproduceArgs),
    /// Print points as CSV with no header
    Points(PointsArgs),
    /// Print a quantile for each U, or for each line of standard input
    Quantile(QuantileArgs),
    /// Print a completion script for a shell
    Completions {
        /// The shell
        shell: Shell,
    },
}

#[derive(Args)]
pub(crate) struct StudyArgs {
    /// A .toml or .json study, a saved result, or - for standard input
    #[arg(required_unless_present = "example", conflicts_with = "example")]
    pub(crate) study: Option<PathBuf>,
    /// Use a built-in study; `quasipath example` lists them
    #[arg(long, value_name = "NAME")]
    pub(crate) example: Option<String>,
    /// Change a key, such as sampling.points=2^16; may be repeated
    #[arg(long, value_name = "TABLE.KEY=VALUE")]
    pub(crate) set: Vec<String>,
    /// Print one JSON document in place of the table
    #[arg(long)]
    pub(crate) json: bool,
    /// Write to a file too: .json, .csv or .txt; for paths, .csv or .npy; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(crate) out: Vec<PathBuf>,
    /// Write a report with charts too, as one self-contained page; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(crate) html: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) threads: Threads,
}

#[derive(Args)]
pub(crate) struct Threads {
    /// The number of threads; the results do not depend on it [default: one a core]
    #[arg(long = "threads", value_name = "N", value_parser = threads, allow_negative_numbers = true)]
    pub(crate) wanted: Option<usize>,
}

#[derive(Args)]
pub(crate) struct RunArgs {
    #[command(flatten)]
    pub(crate) study: StudyArgs,
    /// Save the work to this file as it goes, and resume from the file if it exists
    #[arg(long, value_name = "FILE")]
    pub(crate) checkpoint: Option<PathBuf>,
}

#[derive(Args)]
pub(crate) struct PathsArgs {
    #[command(flatten)]
    pub(crate) study: StudyArgs,
    /// The number of paths [default: the points of one replicate]
    #[arg(long, value_name = "N", value_parser = positive, allow_negative_numbers = true)]
    pub(crate) count: Option<u64>,
    /// Which of the study's methods, from 1
    #[arg(long, value_name = "N", value_parser = positive, default_value = "1")]
    pub(crate) method: u64,
}

#[derive(Args)]
pub(crate) struct VerifyArgs {
    /// The JSON of run, reference, converge, explain or fit, or - for standard input
    pub(crate) result: PathBuf,
    /// Print the verdict as JSON
    #[arg(long)]
    pub(crate) json: bool,
    #[command(flatten)]
    pub(crate) threads: Threads,
}

#[derive(Args)]
pub(crate) struct ReproduceArgs {
    /// avramidis, glasserman, begin, scott or choi, or any author's surname
    #[arg(default_value = "all")]
    pub(crate) paper: String,
    /// Run at the papers' sizes, or to their precision; takes minutes
    #[arg(long)]
    pub(crate) full: bool,
    /// The seed of every run
    #[arg(long, value_parser = parse_count, default_value = "0", allow_negative_numbers = true)]
    pub(crate) seed: u64,
    /// Print one JSON document in place of the tables
    #[arg(long)]
    pub(crate) json: bool,
    /// Write to a file too: .json, .csv or .txt; may be repeated
    #[arg(long, value_name = "FILE")]
    pub(crate) out: Vec<PathBuf>,
    #[command(flatten)]
    pub(crate) threads: Threads,
}

#[derive(Args)]
#[command(allow_negative_numbers = true)]
pub(crate) struct PointsArgs {
    /// The coordinates of a point
    #[arg(long, value_name = "D", value_parser = positive)]
    pub(crate) dimension: u64,
    /// The number of points to print
    #[arg(long, value_name = "N", value_parser = positive)]
    pub(crate) count: u64,
    /// sobol, korobov, lattice, burley or random [default: sobol]
    #[arg(long, value_name = "SET")]
    pub(crate) point_set: Option<PointSetKind>,
    /// lms, digital-shift or owen; for lattices shift or shift-baker; none for the raw points
    #[arg(long, value_name = "HOW")]
    pub(crate) randomize: Option<Randomization>,
    /// The seed of the randomisation
    #[arg(long, value_parser = parse_count, default_value = "0")]
    pub(crate) seed: u64,
    /// Points to leave out first. A lattice is built for these and the printed ones together
    #[arg(long, value_name = "K", value_parser = parse_count, default_value = "0")]
    pub(crate) skip: u64,
    /// The a of a Korobov lattice [default: searched for]
    #[arg(long, value_name = "A", value_parser = parse_count)]
    pub(crate) generator: Option<u64>,
    /// A file with a generating vector, generating matrices or direction numbers
    #[arg(long, value_name = "F")]
    pub(crate) file: Option<PathBuf>,
}

#[derive(Args)]
#[command(
    override_usage = "quasipath quantile <LAW> [OPTIONS] [U]...",
    subcommand_help_heading = "Laws",
    arg_required_else_help = true
)]
pub(crate) struct QuantileArgs {
    /// An unknown law is taken for a U, and refused by its name afterwards.
    #[command(subcommand)]
    pub(crate) law: Option<LawArgs>,
    /// Use the fast routines that simulations use
    #[arg(long, global = true)]
    pub(crate) tabulated: bool,
    /// Take each U as the probability above the quantile
    #[arg(long, global = true, conflicts_with = "tabulated")]
    pub(crate) upper: bool,
    /// Probabilities from 0 to 1 [default: one a line on standard input]
    #[arg(value_name = "U", global = true, allow_negative_numbers = true)]
    pub(crate) probabilities: Vec<String>,
}

/// Defines the laws, whose parameters are all numbers given by flags.
macro_rules! laws {
    ($(#[doc = $doc:literal] $law:ident { $(#[doc = $help:literal] $name:ident,)* })+) => {
        #[derive(Clone, Copy, Subcommand)]
        pub(crate) enum LawArgs {$(
            #[doc = $doc]
            $law {$(
                #[doc = $help]
                #[arg(long, value_parser = parse_number, allow_hyphen_values = true)]
                $name: f64,
            )*},
        )+}

        impl LawArgs {
            /// The family, and its parameters in order.
            pub(crate) fn split(self) -> (Family, Vec<f64>) {
                match self {
                    $(Self::$law { $($name),* } => (Family::$law, vec![$($name),*]),)+
                }
            }
        }
    };
}

laws! {
    /// The standard normal law
    Normal {}
    /// The gamma law of unit scale
    Gamma {
        /// Its shape
        shape,
    }
    /// The beta law
    Beta {
        /// Its first shape
        a,
        /// Its second shape
        b,
    }
    /// The Poisson law
    Poisson {
        /// Its mean
        mean,
    }
    /// The Bessel law
    Bessel {
        /// Its order, above -1
        nu,
        /// Its argument
        z,
    }
    /// The noncentral chi-square law
    NoncentralChi2 {
        /// Its degrees of freedom
        dof,
        /// Its noncentrality
        noncentrality,
    }
    /// The inverse Gaussian law
    InverseGaussian {
        /// Its mean
        mean,
        /// Its shape
        shape,
    }
}

fn positive(text: &str) -> Result<u64, String> {
    match parse_count(text) {
        Ok(0) => Err("must be 1 or more".to_owned()),
        count => count.map_err(|error| error.to_string()),
    }
}

fn threads(text: &str) -> Result<usize, String> {
    let count = parse_count(text).ok().filter(|count| (1..=MAX_THREADS).contains(count));
    count.map(|count| count as usize).ok_or(format!("must be from 1 to {MAX_THREADS}"))
}
