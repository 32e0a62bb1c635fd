fn main() -> std::process::ExitCode {
    parkett::cli::main()
}
