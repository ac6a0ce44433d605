fn main() {
    dfq::run_command()
}
