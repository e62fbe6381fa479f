fn main() -> std::process::ExitCode {
    keller::main()
}
