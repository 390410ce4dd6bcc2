//! The command. Its code is in the library, so that the Python package can offer it too.

fn main() -> std::process::ExitCode {
    motohex::cli::run(std::env::args_os()).into()
}
