// A Gantt chart on a canvas. It paints pixels itself, since a million rectangles a frame is too many for fillRect.
"use strict";

class Gantt {
  static AXIS = 22;
  static COLOURS = [
    { rgb: [126, 208, 170], label: "waited less than a tenth of its run" },
    { rgb: [56, 178, 178], label: "less than its run" },
    { rgb: [66, 133, 221], label: "up to ten times its run" },
    { rgb: [84, 84, 190], label: "longer" },
    { rgb: [220, 50, 50], label: "failed" },
    { rgb: [238, 190, 82], label: "running" },
    { rgb: [150, 162, 180], label: "cancelled, or its worker went" },
    { rgb: [200, 140, 210], label: "stopped, to go on later" },
  ];

  static colourOf(wait, run) {
    return wait <= run / 10 ? 0 : wait <= run ? 1 : wait <= 10 * run ? 2 : 3;
  }

  static STOPPED = 7;

  static key(colours = [...Gantt.COLOURS.keys()]) {
    return colours.map((i) => Gantt.COLOURS[i]).map(({ rgb, label }) => element("span", {}, swatch(`rgb(${rgb})`), label));
  }

  constructor(holder, onPick = () => {}) {
    this.canvas = element("canvas", { role: "img", ariaLabel: "Gantt chart of jobs on machines" });
    this.tip = element("div", { className: "tip", hidden: true });
    holder.append(this.canvas, this.tip);
    this.zoomed = null;
    this.marked = -1;
    new ResizeObserver(() => this.draw()).observe(holder);
    this.canvas.onpointerdown = (event) => {
      this.drag = { from: this.point(event), to: this.point(event) };
      this.canvas.setPointerCapture(event.pointerId);
    };
    this.canvas.onpointermove = (event) => {
      if (!this.drag) return this.hover(event);
      this.drag.to = this.point(event);
      this.draw();
    };
    this.canvas.onpointerup = (event) => this.release(event, onPick);
    this.canvas.onpointercancel = () => (this.drag = null);
    this.canvas.onpointerleave = () => (this.tip.hidden = true);
    this.canvas.ondblclick = () => this.zoomTo(null);
  }

  /** bars has the parallel arrays row, start, end and colour, the rows' names, the span from..to, and describe(i). With an origin, which is the Unix time of 0, the axis shows the time of day. */
  show(bars) {
    this.bars = bars;
    this.draw();
  }

  get view() {
    return this.zoomed ?? { from: this.bars.from, to: this.bars.to, top: 0, bottom: Math.max(1, this.bars.rows.length) };
  }

  zoomTo(view) {
    this.zoomed = view;
    this.draw();
  }

  /** Scales time about its middle, and moves by a share of what is shown. */
  zoomBy(factor, shift = 0) {
    const { from, to } = this.view;
    const middle = (from + to) / 2 + shift * (to - from);
    const half = Math.max(1e-5, ((to - from) / 2) * factor);
    this.zoomTo(2 * half >= this.bars.to - this.bars.from ? null : { ...this.view, from: middle - half, to: middle + half });
  }

  focus(i) {
    const { start, end, row, rows } = this.bars;
    const margin = Math.max(1e-3, 4 * (end[i] - start[i]));
    const top = Math.max(0, Math.min(row[i] - 15, rows.length - 30));
    this.marked = i;
    this.zoomTo({ from: start[i] - margin, to: end[i] + margin, top, bottom: Math.min(rows.length, top + 30) });
  }

  point(event) {
    const { from, to, top, bottom } = this.view;
    const across = Math.max(0, Math.min(1, (event.offsetX - this.left) / this.width));
    const down = Math.max(0, Math.min(0.9999, event.offsetY / this.height));
    return { x: event.offsetX, y: event.offsetY, time: from + across * (to - from), row: top + down * (bottom - top) };
  }

  barAt({ time, row: at }) {
    const { row, start, end } = this.bars;
    let nearest = -1;
    let least = (2 * (this.view.to - this.view.from)) / this.width;
    for (let i = 0; i < row.length; i++) {
      const distance = row[i] === Math.floor(at) ? Math.max(start[i] - time, time - end[i], 0) : Infinity;
      if (distance < least) [nearest, least] = [i, distance];
    }
    return nearest;
  }

  hover(event) {
    const i = this.bars ? this.barAt(this.point(event)) : -1;
    this.tip.hidden = i < 0;
    if (i < 0) return;
    this.tip.textContent = this.bars.describe(i);
    this.tip.style.left = `${Math.max(0, Math.min(event.offsetX + 12, this.canvas.clientWidth - 260))}px`;
    this.tip.style.top = `${event.offsetY + 14}px`;
  }

  release(event, onPick) {
    if (!this.drag) return;
    const [a, b] = [this.drag.from, this.point(event)];
    this.drag = null;
    if (Math.abs(a.x - b.x) < 6 || a.time === b.time) {
      if (this.barAt(b) >= 0) onPick(this.barAt(b));
      return this.draw();
    }
    const rows = Math.abs(a.y - b.y) < 20 ? {} : { top: Math.floor(Math.min(a.row, b.row)), bottom: Math.ceil(Math.max(a.row, b.row)) };
    this.zoomTo({ ...this.view, from: Math.min(a.time, b.time), to: Math.max(a.time, b.time), ...rows });
  }

  draw() {
    if (!this.bars || this.canvas.clientWidth < 150) return;
    const scale = devicePixelRatio;
    const rows = Math.max(1, this.bars.rows.length);
    const longest = this.bars.rows.reduce((most, name) => Math.max(most, name.length), 0);
    this.left = Math.min(this.canvas.clientWidth / 3, 12 + 7 * longest);
    this.width = this.canvas.clientWidth - this.left;
    this.height = Math.min(480, rows * 22);
    this.canvas.style.height = `${this.height + Gantt.AXIS}px`;
    this.canvas.width = this.canvas.clientWidth * scale;
    this.canvas.height = (this.height + Gantt.AXIS) * scale;
    const pen = this.canvas.getContext("2d");
    pen.putImageData(this.paint(Math.floor(this.width * scale), Math.floor(this.height * scale)), this.left * scale, 0);
    pen.scale(scale, scale);
    this.label(pen);
    if (this.drag) {
      const { from, to } = this.drag;
      const flat = Math.abs(from.y - to.y) < 20;
      pen.fillStyle = "rgba(128, 128, 128, 0.3)";
      pen.fillRect(from.x, flat ? 0 : from.y, to.x - from.x, flat ? this.height : to.y - from.y);
    }
  }

  paint(width, height) {
    const { row, start, end, colour } = this.bars;
    const { from, to, top, bottom } = this.view;
    const image = new ImageData(width, height);
    const pixels = new Uint32Array(image.data.buffer);
    const palette = Gantt.COLOURS.map(({ rgb: [r, g, b] }) => (255 << 24) | (b << 16) | (g << 8) | r);
    const [perSecond, perRow] = [width / (to - from), height / (bottom - top)];
    for (let i = 0; i < row.length; i++) {
      if (end[i] < from || start[i] > to || row[i] < top || row[i] >= bottom) continue;
      const x0 = Math.min(width - 1, Math.max(0, Math.floor((start[i] - from) * perSecond)));
      const x1 = Math.min(width, Math.floor((end[i] - from) * perSecond));
      const y0 = Math.floor((row[i] - top) * perRow);
      const y1 = Math.max(y0 + 1, Math.floor((row[i] + 1 - top) * perRow) - (perRow > 12 ? 3 : perRow > 3 ? 1 : 0));
      // A gap after a bar that is wide enough to spare one tells it from the next.
      const right = x1 - x0 > 3 ? x1 - 1 : Math.max(x0 + 1, x1);
      const ink = i === this.marked ? 0xff8020e0 : palette[colour[i]];
      for (let y = y0; y < y1; y++) pixels.fill(ink, y * width + x0, y * width + right);
    }
    return image;
  }

  label(pen) {
    const { from, to, top, bottom } = this.view;
    const perRow = this.height / (bottom - top);
    pen.font = "11px system-ui, sans-serif";
    pen.fillStyle = cssColour("--soft");
    pen.textBaseline = "middle";
    for (let row = top; row < bottom; row += Math.ceil(16 / perRow)) {
      pen.fillText(this.bars.rows[row] ?? "", 0, (row - top) * perRow + Math.max(6, perRow / 2 - 1), this.left - 6);
    }
    pen.textAlign = "center";
    const { origin } = this.bars;
    const ticks = origin == null ? timeTicks(from, to, this.width / 110) : clockTicks(origin + from, origin + to, this.width / 110).map(({ at, label }) => ({ at: at - origin, label }));
    for (const { at, label } of ticks) {
      const x = this.left + ((at - from) / (to - from)) * this.width;
      pen.fillRect(x, this.height, 1, 4);
      if (x + pen.measureText(label).width / 2 < this.left + this.width) pen.fillText(label, x, this.height + 13);
    }
  }
}
