// Save each mark and each comment as soon as it changes.
let queue = Promise.resolve();
const boxes = [...document.querySelectorAll("input, textarea")];

// Every version counts. Of the copies of one notebook, only the one nearest to being marked does.
function count() {
  const isLeft = (mark) => !mark.defaultValue.trim() && !mark.placeholder;
  const left = (marks) => marks.filter(isLeft).length;
  const by = (marks, ...names) =>
    Object.values(Object.groupBy(marks, (mark) => names.map((name) => mark.form.dataset[name])));
  const marks = by(document.querySelectorAll("input"), "work").flatMap(
    (own) => by(own, "folder", "graded_as").sort((a, b) => left(a) - left(b))[0],
  );
  const done = marks.length - left(marks);
  const inVersions = left(marks.filter((mark) => mark.form.querySelector(".warning.version")));
  const why = inVersions ? ` Left where a student has several versions: ${inVersions}.` : "";
  document.querySelector("#progress").textContent = `${done} of ${marks.length} marked.${why}`;
}

async function save(box, status) {
  const now = box.value;
  const body = JSON.stringify({ ...box.form.dataset, column: box.name, was: box.defaultValue, now });
  const problem = await fetch(location.pathname, { method: "POST", body }).then(
    (reply) => (reply.ok ? "" : reply.text()),
    () => "`make mark` is no longer running.",
  );
  if (!problem) box.defaultValue = now;
  status.textContent = problem ? `Not saved. ${problem}` : "Saved.";
  status.className = problem ? "failed" : "";
  count();
}

for (const box of boxes) {
  const status = box.parentElement.querySelector("output");
  const later = () => (queue = queue.then(() => save(box, status)));
  box.addEventListener("input", () => (status.textContent = ""));
  box.addEventListener("change", later);
  if (box.name === "mark") box.form.addEventListener("submit", later);
}
addEventListener("submit", (event) => event.preventDefault());
const isUnsaved = (box) => box.value !== box.defaultValue;
addEventListener("beforeunload", (event) => boxes.some(isUnsaved) && event.preventDefault());
count();
