//! The `pdchar` program.

fn main() -> std::process::ExitCode {
    pdchar::command_line()
}
