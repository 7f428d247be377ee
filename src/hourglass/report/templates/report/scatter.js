// A plot with a dot for each shape. Whatever is drawn near it, the pointer names the nearest dot.

const REACH = 24; // in pixels: from farther than this, the pointer names no dot
const MOST_ZOOM = 64;
const MOST_COVERED = 8; // dots under a shape's picture

class Scatter {
  // `x` and `y` have an entry for each shape, or null. A map has one scale, and room for pictures.
  constructor(frame, { x, y, line = null }, isMap) {
    Object.assign(this, { x, y, line, isMap, zoom: 1, group: null, hasPictures: isMap });
    this.canvas = frame.querySelector("canvas");
    this.ring = frame.querySelector(".ring");
    // A scrambled order, so that no group is buried under the next.
    const scrambled = (shape) => Math.imul(shape + 1, 2654435761) >>> 0;
    this.shapes = [...x.keys()].filter((i) => x[i] !== null).sort((a, b) => scrambled(a) - scrambled(b));
    [this.xs, this.ys] = [x, y].map((axis) => extent(this.shapes.map((i) => axis[i])));
    this.middle = [this.xs, this.ys].map(([low, high]) => (low + high) / 2);
    this.centre = this.middle;
    // The observer first reports with the next frame, and a shape may be selected before that.
    this.measure();
    this.listen();
    new ResizeObserver(() => this.draw()).observe(this.canvas);
  }

  measure() {
    [this.width, this.height] = [this.canvas.clientWidth, this.canvas.clientHeight];
    this.side = Math.min(this.shapes.length <= 20 ? 60 : 40, this.width / 9);
    const margin = this.isMap ? this.side / 2 + 4 : 12;
    const spans = [this.xs, this.ys].map(([low, high]) => high - low);
    const scales = [this.width, this.height].map((room, k) => (room - 2 * margin) / spans[k]);
    if (this.isMap) scales.fill(Math.min(...scales));
    this.scales = scales.map((scale) => (Number.isFinite(scale) ? scale * this.zoom : 1));
  }

  toCanvas(x, y) {
    const [across, up] = this.scales;
    return [this.width / 2 + (x - this.centre[0]) * across, this.height / 2 - (y - this.centre[1]) * up];
  }

  placeOf(shape) {
    return this.toCanvas(this.x[shape], this.y[shape]);
  }

  isInView([left, top]) {
    return left >= 0 && top >= 0 && left <= this.width && top <= this.height;
  }

  draw() {
    this.measure();
    if (!this.width || !this.column) return;
    const sharpness = Math.max(2, devicePixelRatio);
    [this.canvas.width, this.canvas.height] = [this.width * sharpness, this.height * sharpness];
    const pen = this.canvas.getContext("2d");
    pen.scale(sharpness, sharpness);
    const inView = this.shapes.filter((i) => this.isInView(this.placeOf(i)));
    const isPicked = (i) => !this.group || this.column.codes[i] === this.group.code;
    const picked = inView.filter(isPicked);
    if (this.hasPictures) {
      for (const i of this.withRoom(picked)) drawShape(pen, i, ...this.placeOf(i), this.side, colourOf(this.column, i));
    }
    const radius = Math.min(Math.max(70 / Math.sqrt(inView.length), 0.6), 3.2) * Math.min(this.width / 500, 1);
    for (const i of inView) if (!isPicked(i)) this.dot(pen, i, radius, "#e2e2e2");
    for (const i of picked) this.dot(pen, i, radius, colourOf(this.column, i));
    if (this.line) {
      pen.strokeStyle = "#222";
      pen.lineWidth = 1.5;
      pen.stroke(new Path2D(`M${this.line.map((end) => this.toCanvas(...end)).join(" ")}`));
    }
    this.mark(this.marked);
  }

  dot(pen, shape, radius, colour) {
    const [left, top] = this.placeOf(shape);
    pen.fillStyle = colour;
    if (radius < 1.2) return pen.fillRect(left - radius, top - radius, 2 * radius, 2 * radius);
    pen.beginPath();
    pen.arc(left, top, radius, 0, 2 * Math.PI);
    pen.fill();
    pen.strokeStyle = "#fff";
    pen.lineWidth = 0.5;
    pen.stroke();
  }

  // The outermost first. A picture lies on no other, and under few dots.
  withRoom(shapes) {
    const cellOf = (place) => place.map((part) => Math.floor(part / this.side));
    const crowds = new Map();
    for (const i of shapes) {
      const cell = cellOf(this.placeOf(i)).join();
      crowds.set(cell, (crowds.get(cell) ?? 0) + 1);
    }
    const isFree = (i) => hasPicture(i) && crowds.get(cellOf(this.placeOf(i)).join()) <= MOST_COVERED;
    const outward = (i) => Math.hypot(this.x[i] - this.middle[0], this.y[i] - this.middle[1]);
    const chosen = new Map();
    for (const i of shapes.filter(isFree).sort((a, b) => outward(b) - outward(a))) {
      const [left, top] = this.placeOf(i);
      const isApart = ([x, y]) => Math.max(Math.abs(x - left), Math.abs(y - top)) >= this.side;
      if ([...chosen.values()].every(isApart)) chosen.set(i, [left, top]);
    }
    return chosen.keys();
  }

  // Return the shape with the least cost, or null. The cost takes a dot's offset from the place.
  least([left, top], cost) {
    let [best, lowest] = [null, Infinity];
    for (const i of this.shapes) {
      const [x, y] = this.placeOf(i);
      const own = cost(x - left, y - top);
      if (own < lowest) [best, lowest] = [i, own];
    }
    return best;
  }

  pointedAt(event) {
    const box = this.canvas.getBoundingClientRect();
    const within = (gap) => (gap <= REACH ** 2 ? gap : Infinity);
    return this.least([event.clientX - box.left, event.clientY - box.top], (x, y) => within(x * x + y * y));
  }

  nextTo(shape, [right, down]) {
    if (this.x[shape] == null) return this.least([this.width / 2, this.height / 2], Math.hypot);
    return this.least(this.placeOf(shape), (x, y) => {
      const ahead = x * right + y * down;
      return ahead > 0 ? ahead + 2 * Math.abs(x * down - y * right) : Infinity;
    });
  }

  mark(shape) {
    this.marked = shape;
    const place = this.x[shape] == null ? null : this.placeOf(shape);
    this.ring.hidden = !place || !this.isInView(place);
    if (place) Object.assign(this.ring.style, { left: `${place[0]}px`, top: `${place[1]}px` });
  }

  bringIntoView(shape) {
    if (this.x[shape] == null || this.isInView(this.placeOf(shape))) return;
    this.centre = [this.x[shape], this.y[shape]];
    this.draw();
  }

  zoomBy(factor) {
    this.zoom = Math.min(Math.max(this.zoom * factor, 1), MOST_ZOOM);
    if (this.x[this.marked] != null) this.centre = [this.x[this.marked], this.y[this.marked]];
    if (this.zoom === 1) this.centre = this.middle;
    this.canvas.style.touchAction = this.zoom > 1 ? "none" : "";
    this.draw();
  }

  listen() {
    const on = (name, listener) => this.canvas.addEventListener(name, listener);
    let drag = null;
    on("pointerdown", (event) => (drag = { from: [event.clientX, event.clientY], centre: this.centre }));
    on("pointermove", (event) => {
      if (!(event.buttons && drag && this.zoom > 1)) return preview(this.pointedAt(event));
      const [right, down] = [event.clientX - drag.from[0], event.clientY - drag.from[1]];
      drag.hasMoved ||= Math.hypot(right, down) > 4;
      if (!drag.hasMoved) return;
      this.centre = [drag.centre[0] - right / this.scales[0], drag.centre[1] + down / this.scales[1]];
      this.draw();
    });
    on("pointerleave", () => preview(null));
    // A click's own coordinates are rounded to whole pixels, and could name another dot.
    on("pointerup", (event) => drag?.hasMoved || select(this.pointedAt(event)));
    on("keydown", (event) => {
      const way = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] }[event.key];
      if (!way) return;
      event.preventDefault();
      select(this.nextTo(this.marked, way) ?? this.marked);
    });
  }
}

function extent(numbers) {
  return numbers.reduce(([low, high], own) => [Math.min(low, own), Math.max(high, own)], [Infinity, -Infinity]);
}
