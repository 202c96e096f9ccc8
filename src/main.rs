fn main() -> std::process::ExitCode {
    steadyshop::run_command_line()
}
