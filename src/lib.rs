//! Power density and SAR characterization of 5G handsets.

mod units;
mod problem;
mod finding;
mod names;
mod table;
mod codebook;
mod field;
mod density;
mod limits;
mod sar;
mod project;
mod pipeline;
mod report;
