//! Takes what a checkpoint has of a job, and has the rest computed here or elsewhere.

use rqmc::{Sink, Work};

use super::{Checkpoint, Remote};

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
