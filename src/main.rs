//! The `pdchar` program.

mod allocator;

fn main() -> std::process::ExitCode {
    allocator::keep_freed_memory();
    pdchar::command_line()
}
