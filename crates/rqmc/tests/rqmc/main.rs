//! Tests of the public interface.

#[path = "../../examples/coverage/asian.rs"]
mod asian;
mod convergence;
mod coverage;
mod dimension;
mod estimates;
mod fit;
mod limits;
#[path = "../../examples/coverage/measure.rs"]
mod measure;
mod support;
mod tolerance;
mod units;
