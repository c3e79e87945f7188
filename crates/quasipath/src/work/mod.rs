//! Where a job's units come from: a checkpoint, this machine, or another.

mod checkpoint;
mod remote;
mod task;
mod wire;

use rqmc::{Sink, Work};

pub(crate) use checkpoint::Checkpoint;
pub(crate) use remote::Remote;
pub use remote::{Executor, ExecutorError};
pub use task::compute_task;

pub(crate) struct Dispatcher<'a> {
    pub(crate) remote: Option<Remote<'a>>,
    pub(crate) checkpoint: Option<&'a mut Checkpoint>,
    /// The method's number, for its share of the checkpoint.
    pub(crate) method: usize,
}

impl rqmc::Executor for Dispatcher<'_> {
    fn execute(&mut self, work: &Work, sink: &mut dyn Sink) -> Result<(), rqmc::Error> {
        let mut compute = |first: u64, sink: &mut dyn Sink| match &mut self.remote {
            Some(remote) => remote.run(work, first..work.job().units(), sink),
            None => work.run(first..work.job().units(), sink),
        };
        let Some(checkpoint) = &mut self.checkpoint else { return compute(0, sink) };
        let restored = checkpoint.restore(work, self.method, sink)?;
        compute(restored, &mut checkpoint.recorder(sink))
    }
}
