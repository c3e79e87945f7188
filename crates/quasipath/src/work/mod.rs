//! Where a job's units come from: a checkpoint, this machine, or another.

mod checkpoint;
mod dispatcher;
mod first_auto;
mod first_methods;
mod identity;
mod remote;
mod saved_work;
mod task;
mod wire;

pub(crate) use checkpoint::Checkpoint;
pub(crate) use dispatcher::Dispatcher;
pub(crate) use remote::Remote;
pub use remote::{Executor, ExecutorError};
pub use task::compute_task;
