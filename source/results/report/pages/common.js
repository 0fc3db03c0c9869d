// What the pages share. Names from the case are only ever set as text.
'use strict';

const run = JSON.parse(document.getElementById('run').textContent);
const byId = id => document.getElementById(id);

function append(parent, tag, text = '') {
  const element = parent.appendChild(document.createElement(tag));
  element.textContent = text;
  return element;
}

function formatNumber(value, digits = 4) {
  if (value === null) return 'not finite';
  const rounded = Number(value.toPrecision(digits));
  return rounded !== 0 && Math.abs(rounded) < 1e-3 ? rounded.toExponential() : String(rounded);
}

// Each series is {label, x, y} and any further options of a Chart.js dataset.
function plot(parent, title, xAxis, yAxis, series) {
  const box = append(byId(parent), 'div');
  append(box, 'h3', title);
  const frame = append(box, 'div');
  frame.className = 'plot';
  if (series.length > 8) frame.style.height = `${300 + 6 * series.length}px`;
  const axis = ({text, ...options}) => ({type: 'linear', title: {display: true, text}, ...options});
  const datasets = series.map(({x, y, ...options}, i) => {
    const colour = `hsl(${(210 + 137.5 * i) % 360}, 65%, 42%)`;
    return {
      data: y.map((value, j) => ({x: x(j), y: value})),
      borderColor: colour, backgroundColor: colour, borderWidth: 2, pointRadius: 0, ...options};
  });
  new Chart(append(frame, 'canvas'), {
    type: 'line',
    data: {datasets},
    options: {
      animation: false,
      maintainAspectRatio: false,
      interaction: {mode: 'nearest', intersect: false},
      plugins: {legend: {display: series.length > 1, position: 'bottom', labels: {boxWidth: 14, boxHeight: 2}}},
      scales: {x: axis(xAxis), y: axis(yAxis)}}});
}
