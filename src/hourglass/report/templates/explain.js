const slider = document.getElementById("direction");

function element(tag, attributes) {
  const node = document.createElementNS("http://www.w3.org/2000/svg", tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  return node;
}

function stroke(d, colour, width, more = {}) {
  return element("path", { d, fill: "none", stroke: colour, "stroke-width": width, ...more });
}

function shapeMarks(frame, side) {
  const turn = `rotate(${(-frame.theta * 180) / Math.PI})`;
  const marks = [stroke("M510 0h95m-32-22 32 22-32 22", "#333", 8, { transform: turn })];
  frame.vertices[side].forEach(([x, y], isDeath) => {
    const level = { transform: `translate(${x} ${y}) ${turn}`, "stroke-dasharray": "14 12" };
    marks.push(
      stroke("M0-1800V1800", bottleneck, 3, level),
      isDeath
        ? stroke(`M${x - 20} ${y - 20}l40 40m0-40-40 40`, bottleneck, 12)
        : element("circle", { cx: x, cy: y, r: 20, fill: bottleneck }),
    );
  });
  return marks;
}

function diagram(frame) {
  const links = frame.links.map((ends, rank) =>
    stroke(`M${ends.join(" ")}`, rank ? "#888" : bottleneck, rank ? 4 : 12),
  );
  const circles = frame.points[0].map(([cx, cy]) => element("circle", { cx, cy, r: 13, fill: sides[0] }));
  const squares = frame.points[1].map(([x, y]) => stroke(`M${x - 12} ${y - 12}h24v24h-24z`, sides[1], 7));
  return [...links.reverse(), ...circles, ...squares];
}

function show() {
  const frame = frames[slider.value];
  for (const side of [0, 1]) document.getElementById(`marks${side}`).replaceChildren(...shapeMarks(frame, side));
  document.getElementById("diagram").replaceChildren(...diagram(frame));
  document.getElementById("cursor")?.setAttribute("transform", `translate(${(frame.theta / 2 / Math.PI) * chartWidth})`);
  const degrees = ((frame.theta * 180) / Math.PI).toFixed(1);
  // A 3D direction comes with its name.
  const direction = frame.direction ?? `${frame.theta.toFixed(3)} radians (${degrees}°)`;
  document.getElementById("reading").textContent = `${direction}: distance ${frame.value}`;
}

slider.value = frames.findIndex((frame) => frame.opens);
slider.addEventListener("input", show);
show();
