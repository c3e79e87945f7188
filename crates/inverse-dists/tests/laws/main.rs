//! Every law, direct and in batches. `-- --nocapture` prints the worst errors.

mod closed_forms;
mod columns;
mod fixed_shapes;
mod inversion;
mod limits;
mod moments;
mod references;
mod seams;
mod support;
mod varying_parameters;
