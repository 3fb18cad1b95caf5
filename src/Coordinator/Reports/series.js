'use strict';
const byId = id => document.getElementById(id);
const bytes = text => {
  const raw = atob(text), all = new Uint8Array(raw.length);
  for (let k = 0; k < raw.length; k++) all[k] = raw.charCodeAt(k);
  return all;
};
const data = JSON.parse(byId('data').textContent);
const pictures = bytes(data.pictures), colours = bytes(data.colours);
const { side, reach, frames } = data, area = side * side, count = frames.length;
const axis = data.times ?? frames, slider = byId('frame');
const margin = 28, inner = 400 - 2 * margin, chart = { left: 64, right: 548, top: 36, bottom: 356 };
const ink = '#1d2733', accent = '#009e73';

// A picture holds colour indices: 0 outside the body, and 1 to 255 from -reach to reach.
const valueAt = (frame, pixel) => (pictures[frame * area + pixel] - 128) / 127 * reach;
let place = liveliest(), timer = null;

function liveliest() {
  let best = 0, most = -1;
  for (let pixel = 0; pixel < area; pixel++) {
    let sum = 0;
    for (let frame = 0; frame < count; frame++) sum += valueAt(frame, pixel) ** 2;
    if (pictures[pixel] && sum > most) [best, most] = [pixel, sum];
  }
  return best;
}

function drawImage(frame) {
  const small = new OffscreenCanvas(side, side), pixels = new ImageData(side, side);
  pictures.subarray(frame * area, (frame + 1) * area).forEach((index, k) => {
    pixels.data.set(colours.subarray(3 * index, 3 * index + 3), 4 * k);
    pixels.data[4 * k + 3] = index ? 255 : 0;
  });
  small.getContext('2d').putImageData(pixels, 0, 0);
  const pen = byId('image').getContext('2d'), at = share => margin + share * inner;
  pen.clearRect(0, 0, 400, 400);
  pen.drawImage(small, margin, margin, inner, inner);
  Object.assign(pen, { font: '11px sans-serif', textAlign: 'center', textBaseline: 'middle', fillStyle: ink });
  data.electrodes.forEach(([x, y], k) => {
    pen.fillRect(at(x) - 2, at(y) - 2, 4, 4);
    if (data.electrodes.length <= 40) pen.fillText(k + 1, at(0.5 + 1.08 * (x - 0.5)), at(0.5 + 1.08 * (y - 0.5)));
  });
  Object.assign(pen, { strokeStyle: accent, lineWidth: 2 });
  pen.strokeRect(at((place % side + 0.5) / side) - 5, at((Math.floor(place / side) + 0.5) / side) - 5, 10, 10);
}

const across = k => chart.left + (chart.right - chart.left) * (axis[k] - axis[0]) / (axis[count - 1] - axis[0] || 1);

function drawCurves(frame) {
  const pen = byId('curves').getContext('2d'), own = frames.map((_, k) => valueAt(k, place));
  const low = Math.min(0, ...own, ...data.means), high = Math.max(0, ...own, ...data.means);
  const up = value => chart.bottom - (chart.bottom - chart.top) * (value - low) / (high - low || 1);
  const line = (colour, points) => {
    Object.assign(pen, { strokeStyle: colour, lineWidth: 1.5 }).beginPath();
    points.forEach(([x, y]) => pen.lineTo(x, y));
    pen.stroke();
  };
  const text = (words, x, y, textAlign, fillStyle = ink) =>
    Object.assign(pen, { font: '12px sans-serif', textAlign, fillStyle }).fillText(words, x, y);
  pen.clearRect(0, 0, 560, 400);
  line('#c5ccd3', [[chart.left, up(0)], [chart.right, up(0)]]);
  line('#c5ccd3', [[across(frame), chart.top], [across(frame), chart.bottom]]);
  line(ink, data.means.map((mean, k) => [across(k), up(mean)]));
  line(accent, own.map((value, k) => [across(k), up(value)]));
  [low, high].forEach(value => text(value.toPrecision(2), chart.left - 6, up(value) + 4, 'right'));
  text(axis[0], chart.left, chart.bottom + 18, 'left');
  text(axis[count - 1], chart.right, chart.bottom + 18, 'right');
  text(data.times ? 'seconds' : 'frame', (chart.left + chart.right) / 2, chart.bottom + 30, 'center');
  text(`mean of the body: ${data.means[frame].toPrecision(2)}`, chart.left, 18, 'left');
  text(`marked place: ${own[frame].toPrecision(2)}`, chart.right, 18, 'right', accent);
}

function show(frame = +slider.value) {
  slider.value = frame;
  byId('where').value = `Frame ${frames[frame]}` + (data.times ? `, ${data.times[frame].toFixed(2)} s` : '');
  drawImage(frame);
  drawCurves(frame);
}

// In the canvas's own pixels, however the page has scaled it.
function clicked(event) {
  const box = event.target.getBoundingClientRect(), scale = event.target.width / box.width;
  return [(event.clientX - box.left) * scale, (event.clientY - box.top) * scale];
}

slider.addEventListener('input', () => show());
byId('play').addEventListener('click', () => {
  const seconds = data.times ? (axis[count - 1] - axis[0]) / Math.max(1, count - 1) : 0.1;
  const pause = Math.min(Math.max(1000 * seconds, 20), 500);
  timer = timer ? clearInterval(timer) : setInterval(() => show((+slider.value + 1) % count), pause);
  byId('play').textContent = timer ? 'Pause' : 'Play';
});
byId('image').addEventListener('click', event => {
  const [column, row] = clicked(event).map(length => Math.floor((length - margin) / inner * side));
  if (column >= 0 && column < side && pictures[row * side + column] && row < side) place = row * side + column;
  show();
});
byId('curves').addEventListener('click', event => {
  const [x] = clicked(event), distances = frames.map((_, k) => Math.abs(across(k) - x));
  show(distances.indexOf(Math.min(...distances)));
});
show(0);
