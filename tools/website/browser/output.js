// Limits what a cell sends from the kernel's worker to the page, which a flood would freeze.

const CHARACTERS = 100_000; // that a cell may print
const PIECES = 500; // figures, tables and stretches of text that it may show
const BURST = 200; // messages that may go at once
const INTERVAL = 25; // milliseconds between messages after that
const CUT = "\nThe rest of this cell's output is too long to show. If the cell does not end, choose Kernel > Restart Kernel.\n";

// Lets messages go in a burst, and then at a steady rate.
class Pace {
  #next = -Infinity; // when the next may go

  get isDue() {
    return performance.now() >= this.#next;
  }

  // Python does not yield to a timer, so this blocks.
  wait() {
    while (!this.isDue);
    this.#next = Math.max(this.#next, performance.now() - BURST * INTERVAL) + INTERVAL;
  }
}

// The output of one cell. Text that comes too fast is held, and goes with the next.
class Output {
  #send;
  #pace = new Pace();
  #held = null;
  #stream = null; // the name of the stream that was written to last
  #characters = 0;
  #pieces = 0;
  #isCut = false;

  constructor(send) {
    this.#send = send;
  }

  take(message) {
    if (message.type === "stream") return this.#print(message);
    this.flush();
    if (message.type === "clear_output") this.#clear();
    if (message.type === "display_data" && !this.#beginPiece(null, message)) return;
    this.#post(message);
  }

  flush() {
    if (this.#held) this.#post(this.#held);
    this.#held = null;
  }

  #post(message) {
    this.#pace.wait();
    this.#send(message);
  }

  #clear() {
    this.#characters = 0;
    this.#pieces = 0;
    this.#isCut = false;
  }

  // Returns whether there is room for it.
  #beginPiece(stream, message) {
    this.flush();
    this.#stream = stream;
    if (++this.#pieces > PIECES) this.#cut(message);
    return !this.#isCut;
  }

  #print(message) {
    const { name, text } = message.bundle;
    if (this.#isCut) return;
    if (name !== this.#stream && !this.#beginPiece(name, message)) return;
    const room = CHARACTERS - this.#characters;
    const whole = String(text);
    // A progress bar draws over its own line.
    const redraws = whole.startsWith("\r") && !whole.includes("\n") && this.#pace.isDue;
    if (!redraws) this.#characters += whole.length;
    this.#held ??= { ...message, bundle: { name, text: "" } };
    this.#held.bundle.text += whole.slice(0, room);
    if (whole.length > room) this.#cut(message);
    else if (this.#pace.isDue) this.flush();
  }

  #cut({ parentHeader }) {
    if (this.#isCut) return;
    this.#isCut = true;
    this.flush();
    this.#post({ type: "stream", parentHeader, bundle: { name: "stderr", text: CUT } });
  }
}

export function limitOutput(worker) {
  const post = worker.postMessage.bind(worker);
  let request = null;
  let output = null;
  worker.postMessage = (data, ...rest) => {
    const message = data?._kernelMessage;
    if (!message) {
      output?.flush(); // this may be the reply that ends the cell
      return post(data, ...rest);
    }
    if (!output || message.parentHeader?.msg_id !== request) {
      output?.flush();
      request = message.parentHeader?.msg_id;
      output = new Output((limited) => post({ _kernelMessage: limited }));
    }
    output.take(message);
  };
}
