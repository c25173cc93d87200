fn main() -> std::process::ExitCode {
    elprob::command_line()
}
