//! The `pdchar` program.

// Each unit of work frees and allocates large arrays, which glibc hands back to the kernel each time.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() -> std::process::ExitCode {
    pdchar::command_line()
}
