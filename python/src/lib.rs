//! The compiled part of the Python package. It converts values, and the library does the work.

#[path = "../../src/allocator.rs"]
mod allocator;
mod surface;

use std::ffi::OsString;

use pyo3::prelude::*;

/// Runs the program. It may end the process, so it must be called only from a process that does nothing else.
#[pyfunction]
fn command_line(py: Python<'_>, launcher: Vec<OsString>, arguments: Vec<OsString>) -> u8 {
    allocator::keep_freed_memory();
    py.detach(|| pdchar::hosted_command_line(launcher, arguments))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add_function(wrap_pyfunction!(command_line, module)?)?;
    module.add_class::<surface::Surface>()
}
