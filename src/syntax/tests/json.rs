//! What people write beside plain JSON.

use super::{language, read};

#[test]
fn lines_and_sequences_are_lists_of_values() {
    for text in [
        "{\"a\":[1,],}\n[]\n\n{}\n",
        "\x1e{\"a\":[1]}\n\x1e\x1e[]\n\x1e{}\n",
    ] {
        let read = read(language("json"), text).clean();
        assert_eq!((read.count("Value"), read.extras().len()), (5, 0));
    }
}
