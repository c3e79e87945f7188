//! Lets plain cargo link the module on macOS, where maturin would pass the arguments.

fn main() {
    pyo3_build_config::add_extension_module_link_args();
}
