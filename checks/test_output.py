"""What the kernel's worker lets through to the page. test_kernel.py has it with a real Python."""

import pytest

# Run `code` as a cell whose messages go through the limit, and then a cell that prints "next".
SENT = """async (code) => {
  const { limitOutput } = await import("./output.js");
  const sent = [];
  const worker = { postMessage: (data) => sent.push(data._kernelMessage) };
  limitOutput(worker);
  const send = (type, bundle, msg_id = "first") => {
    worker.postMessage({ _kernelMessage: { type, bundle, parentHeader: { msg_id } } });
  };
  const print = (text, name = "stdout") => send("stream", { name, text });
  new Function("print", "send", code)(print, send);
  worker.postMessage({});
  const first = sent.splice(0).slice(0, -1);
  send("stream", { name: "stdout", text: "next" }, "second");
  return [first.map(({ type, bundle }) => bundle.text ?? `<${type}>`), sent[0].bundle.text];
}"""


@pytest.fixture
def sent(visit):
    page = visit("live/reader/")

    def sent(code):
        messages, following = page.evaluate(SENT, code)
        assert following == "next"
        return messages

    return sent


def test_a_long_printout_comes_whole_and_in_order_in_few_messages(sent):
    messages = sent("for (let i = 0; i < 5000; i++) print(`${i} `); send('execute_result', {})")
    assert "".join(messages) == "".join(f"{i} " for i in range(5000)) + "<execute_result>"
    assert len(messages) < 1000


@pytest.mark.parametrize(
    "flood",
    [
        "for (let i = 0; i < 1e6; i++) print('again')",
        "for (let i = 0; i < 1e6; i++) print(`\\r${i}`)",
        "print('x'.repeat(1e7))",
        "for (let i = 0; i < 1e4; i++) send('display_data', {})",
    ],
)
def test_a_flood_is_cut_with_one_notice_and_its_error_still_shows(sent, flood):
    *messages, notice, error = sent(f"{flood}; send('execute_error', {{}})")
    assert len(messages) < 1000 and len("".join(messages)) < 200_000
    assert "too long to show" in notice and error == "<execute_error>"


def test_a_cell_that_clears_its_output_has_room_again(sent):
    code = "for (let i = 0; i < 9; i++) { send('clear_output', {}); print('x'.repeat(5e4)); }"
    assert "".join(sent(code)).count("x") == 450_000
