// The card of the shape that is selected, or only pointed at. Users' text goes in only as text.

const MOST_MEMBERS = 40;
const card = document.getElementById("card");
let selected = null;
let onCard = null;

function element(tag, properties, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children.filter((child) => child !== null));
  return node;
}

const swatch = (colour) => element("b", { style: `color: ${colour}` }, "■ ");
const quoted = (word) => (/^[\w@%+:,./-][\w@%+=:,./-]*$/.test(word) ? word : `'${word.replaceAll("'", `'"'"'`)}'`);
const grouping = () => data.columns.find((column) => column.name === data.grouping && column.codes);

function picture(shape, side) {
  const canvas = element("canvas", { width: 2 * side, height: 2 * side, style: `width: ${side}px` });
  const colour = grouping() ? colourOf(grouping(), shape) : data.unlabelled;
  const pen = canvas.getContext("2d");
  pen.scale(2, 2);
  drawShape(pen, shape, side / 2, side / 2, side, colour);
  return canvas;
}

function shapeButton(shape, note) {
  const words = element("span", {}, data.names[shape], note && element("small", {}, note));
  const button = element("button", { type: "button" }, hasPicture(shape) ? picture(shape, 36) : null, words);
  button.dataset.shape = shape;
  return button;
}

function facts(shape) {
  const rows = data.columns.flatMap((column) => {
    const value = column.codes ? column.levels[column.codes[shape]] : column.values[shape];
    const colour = column.codes ? swatch(colourOf(column, shape)) : null;
    if (value == null && !column.factor) return [];
    return [element("dt", {}, column.name), element("dd", {}, colour, String(value ?? "no value"))];
  });
  return element("dl", {}, ...rows);
}

function command(purpose, words) {
  return [element("h3", {}, purpose), element("code", {}, words.map(quoted).join(" "))];
}

function commands(shape) {
  const level = grouping()?.levels[grouping().codes[shape]] ?? null;
  const typical = data.typical.find(([own]) => own === level)?.[1];
  const isAgainstTypical = typical !== undefined && typical !== shape;
  const other = isAgainstTypical ? typical : data.neighbours.shapes[shape]?.[0];
  const parts = [];
  if (other !== undefined) {
    const names = [data.names[shape], data.names[other]];
    // After --, a name cannot be taken for an option.
    const guard = names.some((name) => name.startsWith("-")) ? ["--"] : [];
    const purpose = `To see how it differs from ${isAgainstTypical ? "the typical shape" : "its nearest"}, run in the result folder`;
    parts.push(...command(purpose, ["hourglass", "explain", "--in", ".", ...guard, ...names]));
  }
  if (data.excluded) {
    const flags = [...data.excluded, data.names[shape]].map((item) => `--exclude=${item}`);
    const isShared = data.names.some((name, other) => other !== shape && name === data.names[shape]);
    const whom = isShared ? "both the query and the reference shape of this name" : "it";
    parts.push(...command(`To leave ${whom} out, repeat your hourglass run command with`, flags));
  }
  return parts;
}

function shapeCard(shape) {
  const nearest = data.neighbours.shapes[shape] ?? [];
  const buttons = nearest.map((other, k) => shapeButton(other, `at ${data.neighbours.distances[shape][k]}`));
  const drawn = hasPicture(shape) ? picture(shape, 120) : element("p", { className: "aside" }, "The page has no room for its picture.");
  return [
    element("h2", { id: "chosen" }, data.names[shape]),
    shape < data.references ? element("p", { className: "aside" }, "Of the reference set") : null,
    element("div", { className: "about" }, drawn, facts(shape)),
    nearest.length ? element("h3", {}, card.dataset.nearest) : null,
    element("div", { id: "nearest", className: "buttons" }, ...buttons),
    ...commands(shape),
  ];
}

function groupCard({ column, code }) {
  const members = [...column.codes.keys()].filter((shape) => column.codes[shape] === code);
  const rest = members.length > MOST_MEMBERS ? `; these are the first ${MOST_MEMBERS}` : "";
  return [
    element("h2", { id: "chosen" }, swatch(column.colours[code]), column.levels[code]),
    element("p", { className: "aside" }, `${members.length} with this ${column.name}${rest}`),
    element("div", { className: "buttons" }, ...members.slice(0, MOST_MEMBERS).map((shape) => shapeButton(shape, null))),
  ];
}

// Take a shape's number, a group, or null.
function show(item) {
  if (item === onCard) return;
  onCard = item;
  const isShape = typeof item === "number";
  const parts = item === null ? [] : isShape ? shapeCard(item) : groupCard(item);
  card.lastElementChild.replaceChildren(...parts.filter((part) => part !== null));
  card.hidden = item === null;
  card.scrollTop = 0;
  for (const plot of plots) plot.mark(isShape ? item : null);
}

function preview(shape) {
  show(shape ?? selected);
  // A card that is only passing must not come between the pointer and the dots.
  card.classList.toggle("passing", shape !== null && shape !== selected);
}

function select(item) {
  const wasGroup = selected?.column;
  selected = item;
  if (item?.column) colourBy(item.column, item);
  else if (wasGroup) colourBy(colouring, null);
  if (typeof item === "number") for (const plot of plots) plot.bringIntoView(item);
  preview(null);
}
