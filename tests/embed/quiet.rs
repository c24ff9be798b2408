//! A program that uses the library prints nothing that it did not ask for.

use std::process::Command;

/// Set for the process that this test starts of itself.
const CHILD: &str = "SUBLINE_TEST_CHILD";

#[test]
fn opening_a_renderer_with_no_desktop_prints_nothing() {
    if std::env::var_os(CHILD).is_some() {
        subline::Renderer::headless().unwrap();
        return println!("opened");
    }
    let mut child = Command::new(std::env::current_exe().unwrap());
    child.args(["--exact", "quiet::opening_a_renderer_with_no_desktop_prints_nothing", "--nocapture"]).env(CHILD, "1");
    let output = child.env_remove("XDG_RUNTIME_DIR").env_remove("NODEVICE_SELECT").output().unwrap();
    let [said, complained] = [&output.stdout, &output.stderr].map(|bytes| String::from_utf8_lossy(bytes));
    assert!(said.contains("opened") && complained.is_empty(), "{said}{complained}");
}
