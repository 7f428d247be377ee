// A shape's colour and its picture. The page's own symbols serve where there are any.

function colourOf(column, shape) {
  if (column.codes) return column.colours[column.codes[shape]] ?? data.unlabelled;
  const value = column.values[shape];
  if (value === null) return data.unlabelled;
  const [low, high] = column.ends;
  const share = Math.min(Math.max((value - low) / (high - low || 1), 0), 1);
  return data.tones[Math.round(share * (data.tones.length - 1))];
}

// The scale's colours, in small steps.
function tonesOf(stops) {
  const pen = Object.assign(document.createElement("canvas"), { width: 64, height: 1 }).getContext("2d");
  pen.fillStyle = pen.createLinearGradient(0, 0, 64, 0);
  stops.forEach((stop, k) => pen.fillStyle.addColorStop(k / (stops.length - 1), stop));
  pen.fillRect(0, 0, 64, 1);
  const bytes = pen.getImageData(0, 0, 64, 1).data;
  return Array.from({ length: 64 }, (_, k) => `rgb(${bytes.slice(4 * k, 4 * k + 3).join()})`);
}

const symbolOf = (shape) => document.getElementById(`s${shape}`);
const hasPicture = (shape) => Boolean(thumbnails.paths?.[shape] || symbolOf(shape));
const portraits = new Map();

async function loadPortraits() {
  const loading = all("symbol image").map(async (source) => {
    const image = Object.assign(new Image(), { src: source.getAttribute("href") });
    await image.decode();
    portraits.set(Number(source.parentNode.id.slice(1)), image);
  });
  await Promise.all(loading);
}

// A portrait keeps its shading, and takes this hue.
function tinted(image, colour) {
  const canvas = Object.assign(document.createElement("canvas"), { width: image.width, height: image.height });
  const pen = canvas.getContext("2d");
  pen.drawImage(image, 0, 0);
  pen.globalCompositeOperation = "color";
  pen.fillStyle = colour;
  pen.fillRect(0, 0, image.width, image.height);
  pen.globalCompositeOperation = "destination-in";
  pen.drawImage(image, 0, 0);
  return canvas;
}

// Draw it around a place, in a square of this side.
function drawShape(pen, shape, left, top, side, colour) {
  if (portraits.has(shape)) {
    pen.imageSmoothingQuality = "high";
    return pen.drawImage(tinted(portraits.get(shape), colour), left - side / 2, top - side / 2, side, side);
  }
  const symbol = symbolOf(shape);
  const scale = side / (symbol ? symbol.viewBox.baseVal.width : 2.16 * thumbnails.size);
  const paths = symbol ? all("path", symbol).map((path) => path.getAttribute("d")) : [thumbnails.paths?.[shape] ?? ""];
  pen.save();
  pen.translate(left, top);
  pen.scale(scale, scale);
  Object.assign(pen, { strokeStyle: colour, lineWidth: (side > 80 ? 1.5 : 1) / scale, lineCap: "round", lineJoin: "round" });
  for (const path of paths) pen.stroke(new Path2D(path));
  pen.restore();
}
