"""Jupyter's own tests of a kernel's messages."""

import unittest

import jupyter_kernel_test


class Walkbook(jupyter_kernel_test.KernelTests):
    kernel_name = "walkbook"
    language_name = "go"
    file_extension = ".go"
    code_hello_world = 'fmt.Println("hello, world")'
    code_stderr = 'fmt.Fprintln(os.Stderr, "oops")'
    completion_samples = [{"text": "strings.ToUpperS", "matches": {"ToUpperSpecial"}}]
    complete_code_samples = ["1", "func f() {\n}", "?strings.Cut"]
    incomplete_code_samples = ["func f() {", "s := `a"]
    invalid_code_samples = ["1 = = 2"]
    code_generate_error = 'panic("oops")'
    code_execute_result = [{"code": "6 * 7", "result": "42"}, {"code": "1 + 2 + 3", "result": "6"}]
    code_display_data = [{"code": 'display.HTML("<b>x</b>")', "mime": "text/html"}]
    code_history_pattern = "6*7"
    supported_history_operations = ("tail", "range", "search")
    code_inspect_sample = "btdw.Load"
    code_clear_output = "display.Clear()"


if __name__ == "__main__":
    unittest.main(warnings="ignore")
