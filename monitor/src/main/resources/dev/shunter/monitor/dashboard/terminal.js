// Shows a job's output as a terminal would: a progress bar overwrites itself, and colours are colours. It all stays text.

/** A control sequence with its parameters and its letter; a title or a link; any other escape; or one character. */
const TOKEN = /\x1b\[([0-?]*)[ -/]*([@-~])|\x1b\][^\x07\x1b\n]*(?:\x07|\x1b\\)?|\x1b[ -/]*[0-~]?|[^]/gu;
const PLAIN = { colour: "", bold: false };

/** So that a few bytes cannot make a million blanks. */
const MOST_COLUMNS_TO_SKIP = 300;

function styleAfter(style, codes) {
  for (let i = 0; i < codes.length; i++) {
    const code = codes[i];
    if (code === 0) style = PLAIN;
    else if (code === 1 || code === 22) style = { ...style, bold: code === 1 };
    else if (code === 39) style = { ...style, colour: "" };
    else if ((code >= 30 && code <= 37) || (code >= 90 && code <= 97)) style = { ...style, colour: `ansi-${code % 10}` };
    // The numbers of a colour beyond the first sixteen are no codes themselves.
    else if (code === 38 || code === 48) i += codes[i + 1] === 5 ? 2 : 4;
  }
  return style;
}

/** The lines of the screen. Each is a sparse array of characters with their styles. */
function play(text) {
  const lines = [[]];
  let [row, column, style] = [0, 0, PLAIN];
  for (const [token, parameters, letter] of text.matchAll(TOKEN)) {
    const codes = parameters?.split(";").map(Number);
    const count = codes?.[0] || 1;
    if (letter === "m") style = styleAfter(style, codes);
    else if (letter === "K") lines[row] = codes[0] ? [] : lines[row].slice(0, column);
    else if (letter === "A") row = Math.max(0, row - count);
    else if (letter === "B") row = Math.min(lines.length - 1, row + count);
    else if (letter === "G") column = Math.min(count - 1, MOST_COLUMNS_TO_SKIP);
    else if (letter === "D" || token === "\b") column = Math.max(0, column - count);
    else if (token === "\r") column = 0;
    else if (token === "\n") [row, column] = [row + 1, 0];
    else if (token === "\t" || !/^\p{Cc}/u.test(token)) lines[row][column++] = { token, style };
    lines[row] ??= [];
  }
  return lines;
}

/** Text nodes, and a span for each run of styled text. */
export function terminalText(text) {
  const runs = [{ className: "", text: "" }];
  for (const line of play(text)) {
    for (const { token, style } of [...Array.from(line, (cell) => cell ?? { token: " ", style: PLAIN }), { token: "\n", style: PLAIN }]) {
      const className = `${style.colour}${style.bold ? " bold" : ""}`;
      if (className !== runs.at(-1).className) runs.push({ className, text: "" });
      runs.at(-1).text += token;
    }
  }
  runs.at(-1).text = runs.at(-1).text.slice(0, -1);
  return runs.map((run) => (run.className ? element("span", { className: run.className }, run.text) : run.text));
}
